tick: 1 us

components:
  from_stream:
    description: Hands the items of a stream to a worker that takes events, one at a time.
    params: {width: 8}
    inputs:
      put:  {type: u(width), stream: true, description: The items.}
      done: {type: event, description: The worker is ready for the next item. It is ready for the first from the start.}
    outputs:
      item: {type: u(width), description: An item for the worker.}
    states:
      free:
        external: {on: put, emit: {item: put}, to: busy}
      busy:
        external:
          - {on: [done, put], emit: {item: put}}
          - {on: done, to: free}

scenarios:
  one_at_a_time:
    until: 12
    inputs:
      1: {put: [1, 2]}
      4: done
      6: done
      9: {put: 3}
    expect: {1: {item: 1}, 4: {item: 2}, 9: {item: 3}}
