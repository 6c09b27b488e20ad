description: Faults only if one 32-bit value comes after a quiet million ticks.
tick: 1 us
components:
  needle:
    inputs: {code: u32}
    vars: {opened: bool}
    invariants: [not opened]
    states:
      locked:
        after: 1_000_000
        internal: {to: armed}
        external: {on: code, to: locked}
      armed:
        external:
          - {on: code, when: u32(code * 2654435761) ^ (code >> 7) == 0x9d05a142, set: {opened: true}}
          - {on: code, to: locked}
