tick: 1 us

components:
  stream_fifo:
    description: Keeps items while its reader is busy, and holds back its writer when it is full.
    params: {width: 8, depth: 16}
    inputs:
      put: {type: u(width), stream: true, description: The items. One is taken in each tick that has a place for it.}
    outputs:
      item: {type: u(width), stream: true, depth: depth, description: "The same items, each from the tick after it came."}
    states:
      ready:
        external: {on: put, emit: {item: put}}

scenarios:
  full_rate:
    params: {depth: 2}
    until: 10
    inputs: {1: {put: [11, 12, 13, 14]}}
    expect: {2: {item: 11}, 3: {item: 12}, 4: {item: 13}, 5: {item: 14}}

  late_reader:
    description: The fourth item waits outside until the first has left.
    params: {depth: 3}
    until: 20
    inputs:
      0:  {item.ready: false, put: [1, 2, 3, 4, 5]}
      10: {item.ready: true}
      12: {item.ready: false}
      15: {item.ready: true}
    expect: {10: {item: 1}, 11: {item: 2}, 15: {item: 3}, 16: {item: 4}, 17: {item: 5}}
