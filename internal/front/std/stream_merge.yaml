tick: 1 us

components:
  stream_merge:
    description: Joins streams. Those that have an item take turns, so none waits for more than one item or packet of each other.
    params: {width: 8, sources: 2, packets: false}
    inputs:
      source: {type: u(width), size: sources, stream: true, description: "The streams. With `packets`, the top bit ends a packet."}
    outputs:
      item: {type: u(width), stream: true, description: "The items of all, one a tick."}
    functions:
      next_in_turn:
        description: The first source after `previous` that has an offer, or else the first of all.
        args: {offers: "bool[sources]", previous: 0..sources - 1}
        returns: 0..sources - 1
        body: |
          for i in 1..sources - 1:
            if offers[i] and i > previous: return i
          for i in 0..sources - 2:
            if offers[i]: return i
          return sources - 1
    vars:
      served:    {type: 0..sources - 1, init: sources - 1, description: The source of the latest item.}
      in_packet: {type: bool, description: That item did not end its packet.}
    let:
      chosen: served if in_packet else next_in_turn([present(source[i]) for i in 0..sources - 1], served)
    states:
      ready:
        external:
          on: source[chosen]
          emit:
            item: source[chosen]
          set:
            served: chosen
            in_packet: packets and not source[chosen][width - 1]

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

  whole_packets:
    description: The second source waits through a gap in the first one's packet.
    params: {packets: true}
    until: 12
    inputs:
      0: {"source[0]": 0x01, "source[1]": [0x11, 0x92]}
      4: {"source[0]": [0x82, 0x83]}
    expect: {1: {item: 0x01}, 5: {item: 0x82}, 6: {item: 0x11}, 7: {item: 0x92}, 8: {item: 0x83}}
