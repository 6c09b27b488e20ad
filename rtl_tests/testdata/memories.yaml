description: Arrays that can be block RAM or ROM, in each way that allows it.
tick: 1 us
top: memories
components:
  queue:
    description: Reads at a steady index, also after a write in an earlier microstep.
    inputs:  {push: s9, pop: event}
    outputs: {item: s9}
    vars:    {items: {type: s9, size: 20, init: -7}, head: 0..19, tail: 0..19}
    states:
      ready:
        external:
          - on: push
            set:
              items[tail]: push
              tail: tail + 1 if tail < 19 else 0
          - on: pop
            emit:
              item: items[head]
            set: {head: head + 1 if head < 19 else 0}
  echo:
    inputs:  {x: event}
    outputs: {y: event}
    states:
      ready:
        external: {emit: y}
  store:
    description: Answers with an element at an index that has just come in, and swaps it.
    inputs:  {address: u5, word: u8}
    outputs: {old: u8}
    vars:    {words: {type: u8, size: 32, init: 3}}
    states:
      ready:
        external:
          - on: [address, word]
            emit:
              old: words[address]
            set:
              words[address]: word
          - on: address
            emit:
              old: words[address]
          - emit: {old: word}
  wave:
    outputs: {sample: u40}
    vars:
      phase: u5
      table:
        type: u40
        size: 32
        init: [1, 2, 3, 5, 8, 13, 21, 34, 55, 89, 144, 233, 377, 610, 987, 1597, 0xFF_0000_0001,
               17, 16, 15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 0x80_8080_8080]
    states:
      playing:
        after: 1
        internal:
          emit:
            sample: table[phase]
          set: {phase: phase + 1}
  ledger:
    description: Writes in either half of a microstep, and reads in the rule that writes.
    inputs:  {word: u8}
    outputs: {sum: u8}
    vars:    {sums: {type: u8, size: 16}, at: u4}
    states:
      adding:
        external:
          set:
            sums[at]: sums[at] + word
          to: showing
      showing:
        after: 1
        confluent: internal-only
        internal:
          emit:
            sum: sums[at]
          set:
            sums[u4(at + 1)]: sums[at]
          to: stepping
      stepping:
        after: 1
        confluent: internal-only
        internal: {set: {at: at + 1}, to: adding}
  memories:
    inputs:  {push: s9, pop: event, address: u5, word: u8}
    outputs: {item: s9, old: u8, sample: u40, later: s9, sum: u8}
    instances: {fifo: queue, relay: echo, ram: store, rom: wave, book: ledger}
    couplings:
      - push -> fifo.push
      - pop -> relay.x
      - relay.y -> fifo.pop
      - address -> ram.address
      - word -> ram.word, book.word
      - book.sum -> sum
      - fifo.item -> item
      - ram.old -> old
      - rom.sample -> sample
      - {from: push, to: later, delay: 30, depth: 30}
scenarios:
  at_once:
    until: 40
    inputs:
      0: {push: 5, pop, address: 1, word: 9}
      1: {pop, address: 1, word: 10}
      2: {push: -200, address: 1}
      3: {pop, address: 0, word: 7}
      4: {word: 8}
