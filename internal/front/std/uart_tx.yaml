tick: 12 MHz

components:
  uart_tx:
    description: Sends a start bit, the data bits from the lowest up, and the stop bits.
    params: {baud: 115200, width: 8, stop_bits: 1}
    inputs:
      send: {type: u(width), description: Starts a frame.}
    outputs:
      tx:      {type: bool, pin: true, init: true, description: The line.}
      done:    {type: event, description: The frame is out. The next word may come in this very tick.}
      dropped: {type: event, description: "A word came during a frame, and is not sent."}
    vars:
      shift: {type: u(width), description: The bits still to send. Ones follow them.}
      index: {type: 0..last, description: "The bit on the line, where 0 is the start bit."}
    let:
      last: width + stop_bits
      # A bit of 100 ticks or more is rounded to whole ticks. A shorter one is kept
      # in sixteenths, and some bits of the frame are a tick longer than the others.
      sixteenths: (16 * 1 s + baud / 2) / baud if 1 s < 100 * baud else (1 s + baud / 2) / baud * 16
      bit_time: sixteenths / 16
      fraction: sixteenths % 16
      is_long: fraction > 0 and u4(index * fraction + 8) + fraction >= 16
      duration: bit_time + 1 if is_long else bit_time
    invariants:
      - 1 s >= baud
      - stop_bits >= 1
    external: {on: send, emit: dropped}
    states:
      idle:
        external: {on: send, emit: {tx: false}, set: {shift: send, index: 0}, to: sending}
      sending:
        after: duration
        internal:
          - when: index < last - 1
            emit:
              tx: shift[0]
            set: {shift: 1 << width - 1 | shift >> 1, index: index + 1}
          - {emit: {tx: "shift[0]"}, set: {index: last}, to: last_bit}
      last_bit:
        after: duration
        internal: {emit: done, to: idle}

scenarios:
  back_to_back:
    description: The second word comes too early, and the third in the tick of `done`.
    params: {width: 2}
    until: 900
    inputs:
      10:  {send: 0b01}
      100: {send: 0b11}
      426: {send: 0b10}
    expect:
      10:  {tx: false}
      100: dropped
      114: {tx: true}
      218: {tx: false}
      322: {tx: true}
      426: {done, tx: false}
      530: {tx: false}
      634: {tx: true}
      738: {tx: true}
      842: done

  letter_a:
    until: 1100
    inputs: {0: {send: "'A'"}}
    expect:
      0:    {tx: false}
      104:  {tx: true}
      208:  {tx: false}
      312:  {tx: false}
      416:  {tx: false}
      520:  {tx: false}
      624:  {tx: false}
      728:  {tx: true}
      832:  {tx: false}
      936:  {tx: true}
      1040: done

  short_bits:
    description: A bit is 8.68 ticks, so some take 8 and some 9.
    params: {baud: 1_382_400, width: 5, stop_bits: 2}
    until: 100
    inputs: {0: {send: 0b00101}}
    expect:
      0:  {tx: false}
      9:  {tx: true}
      17: {tx: false}
      26: {tx: true}
      35: {tx: false}
      43: {tx: false}
      52: {tx: true}
      61: {tx: true}
      70: done
