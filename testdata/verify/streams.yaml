# Designs with streams, each of which deadlocks for some params.
tick: 1 us
top: fork_join
components:
  fork:
    inputs:  {x: {type: u32, stream: true}}
    params:  {depth: 2}
    outputs: {direct: {type: u32, stream: true, depth: depth}, summed: {type: u32, stream: true}}
    states:
      run: {external: {on: x, emit: {direct: x, summed: x}}}
  sum_of_four:
    inputs:  {x: {type: u32, stream: true}}
    outputs: {y: {type: u32, stream: true}}
    vars:    {sum: u32, count: u2}
    states:
      run:
        external:
          - {on: x, when: count == 3, emit: {y: u32(sum + x)}, set: {sum: 0, count: 0}}
          - {on: x, when: count < 3, set: {sum: sum + x, count: count + 1}}
  share:
    inputs:  {x: {type: u32, stream: true}, total: {type: u32, stream: true}}
    outputs: {y: {type: u32, stream: true}}
    vars:    {whole: u32, count: u2}
    states:
      wait: {external: {on: total, set: {whole: total}, to: scale}}
      scale:
        external:
          - {on: x, when: count == 3, emit: {y: u32(whole - x)}, set: {count: 0}, to: wait}
          - {on: x, when: count < 3, emit: {y: u32(whole - x)}, set: {count: count + 1}}
  fork_join:
    params:    {depth: 2}
    inputs:    {x: {type: u32, stream: true}}
    outputs:   {y: {type: u32, stream: true}}
    instances: {fork: {of: fork, params: {depth: depth}}, sum: sum_of_four, join: share}
    couplings: [x -> fork.x, fork.direct -> join.x, fork.summed -> sum.x, sum.y -> join.total, join.y -> y]

  client:
    params:  {burst: 4}
    inputs:  {go: event, response: {type: u32, stream: true}}
    outputs: {request: {type: u32, stream: true}, result: u32}
    vars:    {open: 0..burst, address: u32}
    states:
      idle: {external: {on: go, to: ask}}
      ask:
        after: 1
        internal:
          - {when: open < burst, emit: {request: address}, set: {open: open + 1, address: address + 4}}
          - {to: collect}
      collect:
        external:
          - {on: response, when: open > 1, emit: {result: response}, set: {open: open - 1}}
          - {on: response, emit: {result: response}, set: {open: 0}, to: idle}
  server:
    inputs:  {request: {type: u32, stream: true}}
    outputs: {response: {type: u32, stream: true}}
    vars:    {held: u32}
    states:
      idle: {external: {on: request, set: {held: request}, to: work}}
      work: {after: 1 ms, internal: {emit: {response: held ^ 0x55}, to: idle}}
  request_response:
    params:    {burst: 4}
    inputs:    {go: event}
    outputs:   {result: u32}
    instances: {client: {of: client, params: {burst: burst}}, server: server, blink: blinker}
    couplings: [go -> client.go, {from: client.request, to: server.request, delay: 3}, server.response -> client.response, client.result -> result]
  blinker:
    vars: {n: u32}
    states: {run: {after: 7, internal: {set: {n: n + 1}}}}

  fifo:
    params:  {depth: 8, width: 8}
    inputs:  {x: {type: 0..(1 << width) - 1, stream: true}}
    outputs: {y: {type: 0..(1 << width) - 1, stream: true, depth: depth}}
    states: {run: {external: {on: x, emit: {y: x}}}}
  station:
    description: Puts new items on the ring before those that come back, and so can fill it.
    inputs:  {new: {type: u8, stream: true}, back: {type: u8, stream: true}}
    outputs: {ring: {type: u8, stream: true}, done: {type: u8, stream: true}}
    states:
      run:
        external:
          - {on: new, emit: {ring: new}}
          - {on: back, when: back > 0, emit: {ring: back - 1}}
          - {on: back, when: back == 0, emit: {done: back}}
  ring:
    params:    {depth: 64}
    inputs:    {x: {type: u8, stream: true}}
    outputs:   {y: {type: u8, stream: true}}
    instances: {s: station, a: {of: fifo, params: {depth: depth}}, b: {of: fifo, params: {depth: depth}}}
    couplings: [x -> s.new, s.ring -> a.x, a.y -> b.x, b.y -> s.back, s.done -> y]

  adder:
    inputs:  {x: {type: u8, stream: true}, old: {type: u8, stream: true}}
    outputs: {y: {type: u8, stream: true}, new: {type: u8, stream: true}}
    states: {run: {external: {on: [x, old], emit: {y: u8(x + old), new: u8(x + old)}}}}
  empty_loop:
    inputs:    {x: {type: u8, stream: true}}
    outputs:   {y: {type: u8, stream: true}}
    instances: {add: adder, f: fifo}
    couplings: [x -> add.x, add.new -> f.x, f.y -> add.old, add.y -> y]

  spender:
    params:  {credits: 4}
    inputs:  {x: {type: u32, stream: true}, credit: {type: u8, stream: true}}
    outputs: {y: {type: u32, stream: true, depth: 4}}
    vars:    {left: {type: u8, init: credits}}
    states:
      run:
        external:
          - {on: credit, set: {left: left + credit}}
          - {on: x, when: left > 0, emit: {y: x}, set: {left: left - 1}}
  returner:
    params:  {batch: 4}
    inputs:  {x: {type: u32, stream: true}}
    outputs: {y: {type: u32, stream: true}, credit: {type: u8, stream: true}}
    vars:    {owed: 0..batch}
    states:
      run:
        external:
          - {on: x, when: owed == batch - 1, emit: {y: x, credit: batch}, set: {owed: 0}}
          - {on: x, when: owed < batch - 1, emit: {y: x}, set: {owed: owed + 1}}
  credit_loop:
    params:    {credits: 4, batch: 4, delay: 5}
    inputs:    {x: {type: u32, stream: true}}
    outputs:   {y: {type: u32, stream: true}}
    instances: {tx: {of: spender, params: {credits: credits}}, rx: {of: returner, params: {batch: batch}}}
    couplings: [x -> tx.x, {from: tx.y, to: rx.x, delay: delay}, {from: rx.credit, to: tx.credit, delay: delay}, rx.y -> y]

  filter:
    inputs:  {x: {type: u32, stream: true}}
    outputs: {y: {type: u32, stream: true}}
    vars:    {last: u32}
    states: {run: {external: [{on: x, when: x != last, emit: {y: x}, set: {last: x}}, {on: x, when: x == last}]}}
  filters:
    inputs:    {x: {type: u32, stream: true}}
    outputs:   {y: {type: u32, stream: true}}
    instances: {a: filter, b: filter}
    couplings: [x -> a.x, {from: a.y, to: b.x, delay: 1}, b.y -> y]
  picky:
    inputs:  {x: {type: u32, stream: true}}
    vars:    {last: u32}
    states: {run: {external: [{on: x, when: u32(x * 3 + last) != 0xDEADBEEF, set: {last: x}}]}}
  locked:
    description: Takes an item only together with a key that no sample of values has.
    inputs: {x: {type: u8, stream: true}, key: u32}
    states: {run: {external: {on: [x, key], when: u32(key * 7) == 0x12345678}}}

  beat:
    params:  {period: 6}
    inputs:  {start: event}
    outputs: {tick: event}
    states:
      idle: {external: {to: run}}
      run:  {after: period, internal: {emit: tick}}
  gate:
    inputs: {x: {type: u8, stream: true}, a: event, b: event}
    states: {run: {external: {on: [x, a, b]}}}
  out_of_phase:
    description: Takes an item when two beats meet. If their periods share a factor, that depends on when they start.
    params:    {period: 6}
    inputs:    {x: {type: u8, stream: true}, first: event, second: event}
    instances: {a: beat, b: {of: beat, params: {period: period}}, gate: gate}
    couplings: [x -> gate.x, first -> a.start, second -> b.start, a.tick -> gate.a, b.tick -> gate.b]
