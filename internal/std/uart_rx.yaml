tick: 12 MHz

components:
  uart_rx:
    description: Waits for a falling edge, and then samples each bit in its middle.
    params: {baud: 115200, width: 8}
    inputs:
      rx: {type: bool, pin: true, init: true, description: The line.}
    outputs:
      received:    {type: u(width), description: "A word, in the middle of its first stop bit."}
      frame_error: {type: event, description: The stop bit was low. No frame starts until the line has been high.}
    vars:
      level: {type: bool, init: true, description: The line as last seen.}
      shift: {type: u(width), description: The data bits so far. They enter at the top.}
      index: {type: 0..width, description: The bit to sample next. The last is the stop bit.}
    let:
      # A bit of 100 ticks or more is rounded to whole ticks. A shorter one is kept
      # in sixteenths, and some bits of the frame are a tick longer than the others.
      sixteenths: (16 * 1 s + baud / 2) / baud if 1 s < 100 * baud else (1 s + baud / 2) / baud * 16
      bit_time: sixteenths / 16
      fraction: sixteenths % 16
      is_long: fraction > 0 and u4(index * fraction + 8) + fraction >= 16
    invariants:
      - 1 s >= 4 * baud
    external: {on: rx, set: {level: rx}}
    states:
      idle:
        external: {on: rx, when: level and not rx, set: {level: rx}, to: start}
      start:
        description: A low pulse that is over by the middle of the start bit is noise.
        after: bit_time / 2 + 1  # a timeout sees the level of the tick before
        internal:
          - {when: level, to: idle}
          - {set: {index: 0}, to: receiving}
      receiving:
        after: bit_time + 1 if is_long else bit_time
        internal:
          - {when: index != width, set: {shift: u1(level) << width - 1 | shift >> 1, index: index + 1}}
          - {when: level, emit: {received: shift}, to: idle}
          - {emit: frame_error, to: idle}

scenarios:
  letter_a_after_noise:
    until: 1200
    inputs:
      10:   {rx: false}
      40:   {rx: true}
      100:  {rx: false}
      204:  {rx: true}
      308:  {rx: false}
      828:  {rx: true}
      932:  {rx: false}
      1036: {rx: true}
    expect:
      1089: {received: "'A'"}

  line_break:
    description: A line that stays low gives one error. The frame after it is received.
    params: {baud: 1_000_000}
    until: 500
    inputs:
      0:   {rx: false}
      300: {rx: true}
      320: {rx: false}
      332: {rx: true}
    expect:
      115: frame_error
      435: {received: 0xFF}

  short_bits:
    description: A bit is 8.68 ticks.
    params: {baud: 1_382_400}
    until: 100
    inputs:
      0:  {rx: false}
      61: {rx: true}
      69: {rx: false}
      78: {rx: true}
    expect:
      83: {received: 0x40}
