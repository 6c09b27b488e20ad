description: What drives the FIR filters of the benchmark.
tick: 12 MHz
components:
  noise:
    description: Sends a sample each tick, folds the answers into a checksum, and sends that after the last.
    params:  {samples: 1}
    inputs:  {y: s24}
    outputs: {x: s12, checksum: u32}
    vars:    {seed: u32, sent: u32, folded: u32}
    states:
      sending:
        after: 1
        internal:
          - when: sent < samples
            emit: {x: s12(seed >> 20)}
            set: {seed: seed * 1_664_525 + 1_013_904_223, sent: sent + 1}
          - {emit: {checksum: folded}, to: finished}
        external: {set: {folded: folded * 31 + y}}
      finished:
