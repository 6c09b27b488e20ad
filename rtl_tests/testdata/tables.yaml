description: Reads constant tables and written arrays of odd shapes.
tick: 1 us

components:
  tables:
    inputs:  {i: 0..39, j: 0..1, w: s40, rest: event}
    outputs: {flag: bool, wide: s64, small: s8, kept: s40, mark: bool}
    vars:
      flags:
        type: bool
        size: 40
        init: [true, false, true, true, false, false, true, false, true, true, true, false, false, false, true, false, true, false, true, true,
               false, true, true, false, true, false, false, true, true, true, false, true, false, false, true, true, false, true, false, true]
      wides: {type: s64, size: 2, init: [-5, 0x1234_5678_9ABC_DEF0]}
      smalls: {type: s8, size: 5, init: [-128, 3, 127, -1, 64]}
      one_t: u2
      one: {type: s40, size: 1, init: -0x12_3456_789A}
      marks: {type: bool, size: 40, init: true}
    states:
      ready:
        external:
          - on: i
            emit: {flag: "flags[i] != flags[j]", wide: "wides[j] + wides[i & 1]", small: "smalls[i % 5] - smalls[j]", mark: "marks[i]"}
            set: {"marks[i]": "not marks[j]", one_t: one_t + 1}
          - {on: w, emit: {kept: "one[j >> 1] + one_t"}, set: {"one[0]": w}}
          - {on: rest, set: {"one[0]": -5}, to: resting}
      resting:
        after: u3((one[0] >> 37) + (one[0] * one_t >> 38) + one[0] / 2)
        internal: {to: ready}
