syndevs: 1
description: >-
  An 8N1 UART transmitter wired to a receiver, at 115200 baud. It shows shift
  registers, guarded counters, and a tick of one clock cycle.
tick: 12 MHz
top: uart_loopback

components:
  transmitter:
    description: Sends a start bit, eight data bits from the lowest up, and a stop bit.
    params: {bit_time: 1 s / 115200}  # 104 ticks
    inputs:
      send: {type: u8, description: Ignored while a frame is going out.}
    outputs:
      tx:    {type: bool, pin: true, init: true}
      ready: {type: event, description: The frame is out. The next byte may come in this very tick.}
    vars:
      shift: {type: u9, description: "The bits to send, with the stop bit on top."}
      left:  {type: 0..9, description: How many of them remain.}
    states:
      idle:
        external: {on: send, emit: {tx: false}, set: {shift: 0x100 | send, left: 9}, to: sending}
      sending:
        after: bit_time
        internal:
          - when: left > 0
            emit:
              tx: shift[0]
            set: {shift: shift >> 1, left: left - 1}
          - {emit: ready, to: idle}

  receiver:
    description: Waits for a falling edge, and then samples each bit in its middle.
    params: {bit_time: 1 s / 115200}
    inputs:
      rx: {type: bool, pin: true, init: true}
    outputs:
      received:    u8
      frame_error: {type: event, description: The stop bit was low.}
    vars:
      level: {type: bool, init: true, description: The line as last seen.}
      shift: u8
      index: {type: 0..7, description: The data bit to sample next.}
    let:
      shifted: u8(level) << 7 | shift >> 1
    # In every state, follow the line and keep the timer running.
    external: {on: rx, set: {level: rx}}
    states:
      idle:
        external: {on: rx, when: level and not rx, set: {level: rx}, to: start}
      start:
        description: A low pulse shorter than half a bit is noise.
        after: bit_time / 2
        internal:
          - {when: level, to: idle}
          - {set: {index: 0}, to: data}
      data:
        after: bit_time
        internal:
          - {when: index < 7, set: {shift: shifted, index: index + 1}}
          - {set: {shift: shifted}, to: stop}
      stop:
        after: bit_time
        internal:
          - {when: level, emit: {received: shift}, to: idle}
          - {emit: frame_error, to: idle}

  uart_loopback:
    params:  {tx_baud: 115200, rx_baud: 115200}
    inputs:  {send: u8}
    outputs: {ready: event, received: u8, frame_error: event}
    instances:
      sender:   {of: transmitter, params: {bit_time: 1 s / tx_baud}}
      listener: {of: receiver, params: {bit_time: 1 s / rx_baud}}
    couplings:
      - send -> sender.send
      - sender.tx -> listener.rx
      - sender.ready -> ready
      - listener.received -> received
      - listener.frame_error -> frame_error

scenarios:
  back_to_back:
    description: A byte arrives 9.5 bits (988 ticks) after it is sent, and a frame takes 10 bits.
    until: 2500
    inputs:
      10:   {send: "'H'"}
      1050: {send: "'i'"}
    expect:
      998:  {received: "'H'"}
      1050: ready
      2038: {received: "'i'"}
      2090: ready

  sent_too_early:
    description: The second byte comes during the first frame, and is lost.
    until: 2500
    inputs:
      0:   {send: 0xFF}
      500: {send: 0x55}
    expect:
      988:  {received: 0xFF}
      1040: ready

  wrong_baud_rate:
    description: The sender runs at half the rate, so the receiver takes a data bit for the stop bit.
    params: {tx_baud: 57600}
    until: 2500
    inputs:
      0: {send: 0x00}
    expect:
      988:  frame_error
      2080: ready
