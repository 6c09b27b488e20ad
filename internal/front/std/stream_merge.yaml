tick: 1 us

components:
  stream_merge:
    description: Joins streams. Those that have an item take turns, so none waits for more than one item of each other.
    params: {width: 8, sources: 2}
    inputs:
      source: {type: u(width), size: sources, stream: true, description: The streams.}
    outputs:
      item: {type: u(width), stream: true, description: "The items of all, one a tick."}
    vars:
      served: {type: 0..last, init: last, description: The source of the latest item.}
    let:
      last: sources - 1
      lowest: min(i if present(source[i]) else last for i in 0..last)
      later:  min(i if present(source[i]) and i > served else sources for i in 0..last)
      chosen: min(later, last) if later < sources else lowest
    states:
      ready:
        external: {on: "source[chosen]", emit: {item: "source[chosen]"}, set: {served: chosen}}

scenarios:
  in_turn:
    description: A source with no item loses its turn, and costs no tick.
    params: {sources: 3}
    until: 10
    inputs:
      0: {"source[0]": [1, 2, 3], "source[2]": [21, 22]}
      2: {"source[1]": 11}
    expect: {1: {item: 1}, 2: {item: 21}, 3: {item: 2}, 4: {item: 11}, 5: {item: 22}, 6: {item: 3}}

  late_reader:
    description: A stall changes no turn.
    until: 20
    inputs:
      0: {item.ready: false, "source[0]": [1, 2, 3], "source[1]": [11, 12]}
      9: {item.ready: true}
    expect: {9: {item: 1}, 10: {item: 11}, 11: {item: 2}, 12: {item: 12}, 13: {item: 3}}
