syndevs: 1
description: >-
  An XTEA accelerator. The 64 Feistel rounds are hardware, one a clock cycle,
  and cipher block chaining (CBC) is software. Words are big-endian.
tick: 50 MHz
top: xtea

components:
  cipher:
    description: Encrypts one block in 64 ticks.
    params: {delta: 0x9E37_79B9}
    inputs:  {key_high: u64, key_low: u64, block: u64}
    outputs: {result: u64}
    vars:
      key:   {type: u32, size: 4}
      left:  {type: u32, description: The half that this round changes.}
      right: u32
      sum:   u32
      round: 0..63
    let:
      is_odd: round[0]
      subkey: key[(sum >> 11 if is_odd else sum) & 3]
      mixed:  u32(left + (((right << 4 ^ right >> 5) + right) ^ (sum + subkey)))
    states:
      idle:
        description: The key changes only here, and both of its halves come together.
        external:
          - on: [key_high, key_low, block]
            set:
              <<: &key
                key[0]: key_high >> 32
                key[1]: key_high
                key[2]: key_low >> 32
                key[3]: key_low
              left: block >> 32
              right: block
            to: mixing
          - {on: [key_high, key_low], set: *key}
          - {on: block, set: {left: block >> 32, right: block}, to: mixing}
      mixing:
        after: 1
        internal:
          - when: round < 63
            set: {left: right, right: mixed, sum: sum if is_odd else sum + delta, round: round + 1}
          - {emit: {result: right << 32 | mixed}, set: {sum: 0, round: 0}, to: idle}

  chaining:
    description: Queues up to eight blocks, and chains each with the result before it.
    inputs:  {iv: u64, plaintext: u64, result: u64}
    outputs: {block: u64, ciphertext: u64}
    vars:
      previous: u64
      blocks:   {type: u64, size: 8}
      first:    u3
      waiting:  0..8
    states:
      idle:
        external:
          - on: plaintext
            emit: {block: plaintext ^ (iv if present(iv) else previous)}
            to: busy
          - {on: iv, set: {previous: iv}}
      busy:
        description: A ninth block in the queue is a fault.
        external:
          - on: [result, plaintext]
            emit:
              ciphertext: result
              block: result ^ (blocks[first] if waiting > 0 else plaintext)
            set:
              blocks[u3(first + waiting)]: plaintext
              first: first + 1
          - on: result
            when: waiting > 0
            emit:
              ciphertext: result
              block: result ^ blocks[first]
            set: {first: first + 1, waiting: waiting - 1}
          - {on: result, emit: {ciphertext: result}, set: {previous: result}, to: idle}
          - on: plaintext
            set:
              blocks[u3(first + waiting)]: plaintext
              waiting: waiting + 1

  xtea:
    params: {deadline: 10 us}
    inputs:  {key_high: u64, key_low: u64, iv: u64, plaintext: u64}
    outputs: {ciphertext: u64}
    instances:
      rounds: cipher
      chain:  {of: chaining, target: software}
    couplings:
      - key_high -> rounds.key_high
      - key_low -> rounds.key_low
      - iv -> chain.iv
      - plaintext -> chain.plaintext
      # check cannot tell that only one block is ever under way, and warns of these delays.
      - {from: chain.block, to: rounds.block, delay: deadline}
      - rounds.result -> chain.result
      - {from: chain.ciphertext, to: ciphertext, delay: deadline}

scenarios:
  three_blocks:
    description: With an IV of 0, the first block is plain XTEA of "ABCDEFGH".
    until: 50 us
    inputs:
      0:    {key_high: 0x0001_0203_0405_0607, key_low: 0x0809_0A0B_0C0D_0E0F, iv: 0}
      1 us: {plaintext: 0x4142_4344_4546_4748}
      3 us: {plaintext: 0x4142_4344_4546_4748}
      5 us: {plaintext: 0}
    expect:
      1114: {ciphertext: 0x497D_F3D0_7261_2CB5}
      1678: {ciphertext: 0xAD95_2B1C_C57F_6388}
      2242: {ciphertext: 0x7777_A315_D11B_F2D3}
