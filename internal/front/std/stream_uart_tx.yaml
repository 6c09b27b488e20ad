tick: 12 MHz
imports: [std/from_stream, std/uart_tx]

components:
  stream_uart_tx:
    description: Sends the words of a stream as frames, with no gap while there are more.
    params: {baud: 115200, width: 8, stop_bits: 1}
    inputs:
      send: {type: u(width), stream: true, description: A word is taken as its start bit begins.}
    outputs:
      tx: {type: bool, pin: true, init: true, description: The line.}
    instances:
      words: {of: from_stream, params: {width: width}}
      line:  {of: uart_tx, params: {baud: baud, width: width, stop_bits: stop_bits}}
    couplings:
      - send -> words.put
      - words.item -> line.send
      - line.done -> words.done
      - line.tx -> tx

scenarios:
  back_to_back:
    description: The second word waits for the first, and the third finds the line at rest.
    params: {baud: 1_200_000, width: 2}
    until: 150
    inputs:
      10:  {send: [0b01, 0b10]}
      105: {send: 0b11}
    expect:
      10:  {tx: false}
      20:  {tx: true}
      30:  {tx: false}
      40:  {tx: true}
      50:  {tx: false}
      60:  {tx: false}
      70:  {tx: true}
      80:  {tx: true}
      105: {tx: false}
      115: {tx: true}
      125: {tx: true}
      135: {tx: true}
