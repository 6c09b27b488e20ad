description: SHA-256 with everything written out, on a message of `blocks` blocks. The last is the padding.
tick: 12 MHz
top: hashing
imports: [hardware/designs/sha256.yaml]
components:
  writer:
    params:  {blocks: 1}
    inputs:  {digest: u64}
    outputs: {word: u32, head: u64}
    vars:    {noise: u32, n: u4, sent: u32}
    let:
      padding: 0x8000_0000 if n == 0 else 512 * (blocks - 1) if n == 15 else 0
    states:
      writing:
        after: 1
        internal:
          - when: n < 15
            emit: &word {word: padding if sent == blocks - 1 else noise}
            set: &step {noise: noise * 1_664_525 + 1_013_904_223, n: n + 1}
          - {emit: *word, set: {<<: *step, sent: sent + 1}, to: waiting}
      waiting:
        external:
          - {when: sent < blocks, to: writing}
          - emit: {head: digest}
  hashing:
    params:  {blocks: 100_000}
    outputs: {head: u64}
    instances:
      source: {of: writer, params: {blocks: blocks}}
      core: sha256
    couplings:
      - source.word -> core.word
      - core.digest0 -> source.digest
      - source.head -> head
