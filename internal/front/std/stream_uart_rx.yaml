tick: 12 MHz
imports: [std/to_stream, std/uart_rx]

components:
  stream_uart_rx:
    description: Receives frames, and keeps their words until its reader takes them.
    params: {baud: 115200, width: 8, vote: false, starts_idle: true, depth: 1}
    inputs:
      rx: {type: bool, pin: true, init: starts_idle, description: The line.}
    outputs:
      received:    {type: u(width), stream: true, description: The words.}
      frame_error: {type: event, description: The stop bit was low. No frame starts until the line has been high.}
      dropped:     {type: event, description: "A word found no place, and is lost."}
    instances:
      line:  {of: uart_rx, params: {baud: baud, width: width, vote: vote, starts_idle: starts_idle}}
      words: {of: to_stream, params: {width: width, depth: depth}}
    couplings:
      - rx -> line.rx
      - line.received -> words.put
      - line.frame_error -> frame_error
      - words.item -> received
      - words.dropped -> dropped

scenarios:
  late_reader:
    description: The third word is lost, and the two before it stay.
    params: {baud: 1_000_000, depth: 2}
    until: 500
    inputs:
      0:   {received.ready: false}
      400: {received.ready: true}
    send: {at: 10, to: rx, text: abcd, baud: 1_000_000}
    expect:
      365: dropped
      400: {received: "'a'"}
      401: {received: "'b'"}
      486: {received: "'d'"}

  line_break:
    params: {baud: 1_000_000}
    until: 200
    inputs: {0: {rx: false}}
    expect: {115: frame_error}
