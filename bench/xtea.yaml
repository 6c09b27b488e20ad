description: XTEA, fed with its own result `blocks` times. Nearly all of the work is expressions.
tick: 50 MHz
top: loop
imports: [../examples/xtea.yaml]
components:
  feeder:
    params:  {blocks: 1}
    inputs:  {result: u64}
    outputs: {key_high: u64, key_low: u64, block: u64, last: u64}
    vars:    {done: u32}
    states:
      starting:
        after: 0
        internal: {emit: {key_high: 0x0001_0203_0405_0607, key_low: 0x0809_0A0B_0C0D_0E0F, block: 0}, to: feeding}
      feeding:
        external:
          - {when: done + 1 < blocks, emit: {block: result}, set: {done: done + 1}}
          - emit: {last: result}
  loop:
    params:  {blocks: 300_000}
    outputs: {last: u64}
    instances:
      feed:   {of: feeder, params: {blocks: blocks}}
      rounds: cipher
    couplings:
      - feed.key_high -> rounds.key_high
      - feed.key_low -> rounds.key_low
      - feed.block -> rounds.block, rounds.last  # each block ends its chain
      - rounds.result -> feed.result
      - feed.last -> last
