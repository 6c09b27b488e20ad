description: Ports of the top in software, of each kind, and coupled to each side.
tick: 1 us
clock: 200 MHz
top: mixed

types:
  beat: {data: s8, last: bool}

components:
  adder:
    inputs:  {a: u8, b: u8}
    outputs: {sum: u8}
    vars:    {total: u8}
    states:
      ready:
        external:
          - {on: [a, b], emit: {sum: total + a + b}, set: {total: total + a + b}}
          - {on: a, emit: {sum: total + a}, set: {total: total + a}}
          - {on: b, emit: {sum: total + b}, set: {total: total + b}}

  divider:
    inputs:  {x: 0..200}
    outputs: {y: u8, seen: event}
    states:
      ready:
        external: {emit: {y: 200 / x, seen: ~}}

  stage:
    inputs:  {x: {type: beat, stream: true}}
    outputs: {y: {type: beat, stream: true, depth: 3}}
    states:
      run:
        external: {on: x, emit: {y: x}}

  mixed:
    inputs:
      posted:  {type: u8, target: software}
      wired:   u8
      divisor: {type: 0..200, target: software}
      keys:    {type: event, size: 2, target: software}
      items:   {type: beat, stream: true, target: software}
      bulk:    {type: beat, stream: true, target: software}
    outputs:
      total:    {type: u8, target: software}
      lamp:     {type: u8, pin: true}
      quotient: {type: u8, target: software}
      pressed:  {type: event, size: 2, target: software}
      taken:    {type: beat, stream: true, target: software}
      carried:  {type: beat, stream: true, target: software}
      through:  u8
    instances:
      add:    {of: adder, target: software}
      divide: divider
      soft:   {of: stage, target: software}
      hard:   stage
    couplings:
      - posted -> add.a
      - wired -> add.b
      - add.sum -> total
      - {from: add.sum, to: lamp, delay: 4, depth: 4}
      - {from: posted, to: through, delay: 5, depth: 5}
      - {from: divisor, to: divide.x, delay: 3, depth: 3}
      - divide.y -> quotient
      - keys -> pressed
      - items -> soft.x
      - soft.y -> taken
      - {from: bulk, to: hard.x, delay: 3}
      - {from: hard.y, to: carried, delay: 3}

scenarios:
  busy:
    until: 70
    inputs:
      0: {posted: 1, wired: 2, "keys[1]": ~, items: [{data: -1, last: false}, {data: 2, last: false}, {data: 3, last: true}]}
      1: {posted: 3, divisor: 7}
      2: {taken.ready: false, wired: 9}
      4: {items: [{data: 4, last: false}, {data: 5, last: false}, {data: 6, last: false}, {data: -128, last: true}]}
      9: {bulk: [{data: 1, last: false}, {data: 2, last: false}, {data: 3, last: false}, {data: -4, last: true}], carried.ready: false}
      20: {taken.ready: true, "keys[0]": ~, "keys[1]": ~}
      30: {carried.ready: true, posted: 200}
      66: {posted: 1, divisor: 200}
