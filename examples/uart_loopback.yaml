syndevs: 1
description: >-
  An 8N1 UART transmitter wired to a receiver, at 115200 baud. It shows the
  built-in library, a queue in front of a slow consumer, and a tick of one clock cycle.
tick: 12 MHz
imports: [std/fifo, std/uart_tx, std/uart_rx]

components:
  uart_loopback:
    params:  {tx_baud: 115200, rx_baud: 115200, depth: 4}
    inputs:  {send: u8}
    outputs: {received: u8, frame_error: event, dropped: event}
    instances:
      # Primed, because the transmitter can take a first byte without asking for it.
      queue:    {of: fifo, params: {depth: depth, primed: true}}
      sender:   {of: uart_tx, params: {baud: tx_baud}}
      listener: {of: uart_rx, params: {baud: rx_baud}}
    couplings:
      - send -> queue.put
      - queue.item -> sender.send
      - queue.dropped -> dropped
      - sender.done -> queue.get
      - sender.tx -> listener.rx
      - listener.received -> received
      - listener.frame_error -> frame_error

scenarios:
  back_to_back:
    description: A byte arrives 9.5 bits and a tick (989 ticks) after its frame starts, and a frame takes 1040.
    until: 2500
    inputs:
      10: {send: "'H'"}
      11: {send: "'i'"}
    expect:
      999:  {received: "'H'"}
      2039: {received: "'i'"}

  queue_full:
    description: One byte is on the line and one waits, so the third is lost.
    params: {depth: 1}
    until: 2500
    inputs:
      0:   {send: 0xFF}
      100: {send: 0x55}
      200: {send: 0x0F}
    expect:
      200:  dropped
      989:  {received: 0xFF}
      2029: {received: 0x55}

  wrong_baud_rate:
    description: The sender runs at half the rate, so the receiver takes a data bit for the stop bit.
    params: {tx_baud: 57600}
    until: 2500
    inputs:
      0: {send: 0x00}
    expect:
      989: frame_error
