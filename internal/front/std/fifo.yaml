tick: 1 us

components:
  fifo:
    description: A queue that hands out one item for each `get`, as soon as it has one.
    params: {width: 8, depth: 16, primed: false}
    inputs:
      put: {type: u(width), description: Adds an item.}
      get: {type: event, description: "Asks for the oldest item. If there is none, the next one passes straight through."}
    outputs:
      item:    {type: u(width), description: The answer to `get`.}
      count:   {type: 0..depth, description: "How many items are stored, with an event at each change."}
      dropped: {type: event, description: An item found the queue full.}
    vars:
      items:  {type: u(width), size: depth}
      head:   {type: 0..depth - 1, description: The oldest item.}
      tail:   {type: 0..depth - 1, description: The place for the next.}
      count:  0..depth
      wanted: {type: bool, init: primed, description: A `get` has had no answer yet.}
    let:
      next_head: head + 1 if head != depth - 1 else 0
      next_tail: tail + 1 if tail != depth - 1 else 0
    states:
      ready:
        external:
          - on: put
            when: count == 0 and (wanted or present(get))
            emit: {item: put}
            set: {wanted: wanted and present(get)}
          - on: [put, get]
            emit:
              item: items[head]
            set:
              items[tail]: put
              head: next_head
              tail: next_tail
          - on: put
            when: count != depth
            emit: {count: count + 1}
            set:
              items[tail]: put
              tail: next_tail
              count: count + 1
          - {on: put, emit: dropped}
          - on: get
            when: count != 0
            emit:
              item: items[head]
              count: count - 1
            set: {head: next_head, count: count - 1}
          - {on: get, set: {wanted: true}}

scenarios:
  in_order:
    description: The last `get` waits for its item.
    until: 10
    inputs:
      1: {put: 11}
      2: {put: 12}
      3: get
      4: {put: 13, get}
      5: get
      6: {put: 14, get}
      7: get
      9: {put: 15}
    expect:
      1: {count: 1}
      2: {count: 2}
      3: {item: 11, count: 1}
      4: {item: 12}
      5: {item: 13, count: 0}
      6: {item: 14}
      9: {item: 15}

  full:
    description: A full queue has room for an item that comes together with a `get`.
    params: {depth: 3, primed: true}
    until: 10
    inputs:
      0: {put: 1}
      1: {put: 2}
      2: {put: 3}
      3: {put: 4}
      4: {put: 5}
      5: {put: 6, get}
      6: get
      7: get
      8: get
    expect:
      0: {item: 1}
      1: {count: 1}
      2: {count: 2}
      3: {count: 3}
      4: dropped
      5: {item: 2}
      6: {item: 3, count: 2}
      7: {item: 4, count: 1}
      8: {item: 6, count: 0}
