tick: 1 us

components:
  to_stream:
    description: Makes a stream of events, whose sender cannot wait.
    params: {width: 8, depth: 2}
    inputs:
      put: {type: u(width), description: Adds an item.}
    outputs:
      item:    {type: u(width), stream: true, depth: depth, description: "The items, each from the tick after it came."}
      dropped: {type: event, description: An item found no place.}
    states:
      ready:
        external:
          - {on: put, when: not full(item), emit: {item: put}}
          - {on: put, emit: dropped}

scenarios:
  late_reader:
    description: An item keeps its place through the tick in which it is taken.
    until: 10
    inputs:
      1: {put: 1, item.ready: false}
      2: {put: 2}
      3: {put: 3}
      5: {put: 4, item.ready: true}
      6: {put: 5}
    expect: {3: dropped, 5: {item: 1, dropped}, 6: {item: 2}, 7: {item: 5}}
