description: A request and its acknowledgement go round three times in zero time, and no max_microsteps says so.
tick: 1 us
top: system
components:
  sender:
    inputs:  {word: u24, ack: event}
    outputs: {byte: u8, done: event}
    vars:    {rest: u24, i: 0..3}
    states:
      idle:
        external: {on: word, set: {rest: word, i: 0}, to: send}
      send:
        after: 0
        internal:
          - {when: i < 3, emit: {byte: rest}, set: {rest: rest >> 8, i: i + 1}, to: wait}
          - {emit: done, to: idle}
      wait:
        external: {on: ack, to: send}
  summer:
    inputs:  {byte: u8}
    outputs: {ack: event, sum: u16}
    vars:    {sum: u16}
    states:
      ready:
        external: {emit: {ack, sum: sum + byte}, set: {sum: sum + byte}}
  system:
    inputs:  {word: u24}
    outputs: {sum: u16, done: event}
    instances: {a: sender, b: summer}
    couplings: [word -> a.word, a.byte -> b.byte, b.ack -> a.ack, b.sum -> sum, a.done -> done]
scenarios:
  two_words:
    until: 4
    inputs: {1: {word: 0x030201}, 2: {word: 0xFF00FF}}
    expect:
      1: {sum: [1, 3, 6], done}
      2: {sum: [261, 261, 516], done}
