description: Each kind of queue. The first stage is a sender, whose items reach the second through an inlet.
tick: 1 us
components:
  stage:
    inputs:  {x: {type: u8, stream: true}, poke: event}
    outputs: {y: {type: u8, stream: true}, z: {type: u8, stream: true}, poked: event}
    states:
      passing:
        external:
          - {on: x, emit: {y: x}}
          - {on: poke, emit: poked}
  line:
    inputs:  {x: {type: u8, stream: true}, poke: event}
    outputs: {y: {type: u8, stream: true}, z: {type: u8, stream: true, size: 2}, poked: event}
    instances: {first: stage, second: stage}
    couplings:
      - x -> first.x
      - second.y -> y
      - first.z -> z[0]
      - second.z -> z[1]
      - poke -> first.poke
      - first.poked -> poked
      - {from: first.y, to: second.x, delay: 2}
