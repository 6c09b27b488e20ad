description: The example's SHA-256, with its functions and arrays, on a message of `blocks` blocks. The last is the padding.
tick: 12 MHz
top: hashing
imports: [../examples/sha256.yaml]
components:
  writer:
    params:  {blocks: 1}
    inputs:  {ready: event, digest: "u32[8]"}
    outputs: {message: beat, head: u64}
    vars:    {noise: u32, n: u4, sent: u32}
    let:
      padding: 0x8000_0000 if n == 0 else 512 * (blocks - 1) if n == 15 else 0
      ends: sent == blocks - 1
    states:
      writing:
        after: 1
        internal:
          - when: n < 15
            emit: &word {message: "beat(word = padding if ends else noise, last = ends)"}
            set: &step {noise: noise * 1_664_525 + 1_013_904_223, n: n + 1}
          - {emit: *word, set: {<<: *step, sent: sent + 1}, to: waiting}
      waiting:
        external:
          - {on: ready, to: writing}
          - {on: digest, emit: {head: "digest[0] << 32 | digest[1]"}}
  hashing:
    params:  {blocks: 100_000}
    outputs: {head: u64}
    instances:
      source: {of: writer, params: {blocks: blocks}}
      core: sha256
    couplings:
      - source.message -> core.message
      - core.ready -> source.ready
      - core.digest -> source.digest
      - source.head -> head
