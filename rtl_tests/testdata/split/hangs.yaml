description: A top for each way in which the driver finishes a tick. Each answers an input once.
tick: 1 us
top: at_once
components:
  echo:
    inputs:  {x: u8}
    outputs: {y: u8}
    states:
      ready: {external: {emit: {y: x}}}
  wait:
    inputs:  {x: u8}
    outputs: {y: u8}
    states:
      ready:   {external: {to: waiting}}
      waiting: {after: 200, internal: {emit: {y: 1}, to: ready}}
  relay:
    inputs:  {x: u8}
    outputs: {y: u8}
    states:
      ready:   {external: {to: passing}}
      passing: {after: 0, internal: {emit: {y: 1}, to: ready}}
  pair:
    inputs:  {a: u8, b: u8}
    outputs: {y: u8}
    states:
      ready:   {external: {to: half}}
      half:    {external: {to: passing}}
      passing: {after: 0, internal: {emit: {y: 1}, to: ready}}
  beat:
    states:
      beating: {after: 200, internal: {to: beating}}

  at_once:
    inputs:  {x: u8}
    outputs: {y: u8}
    instances: {soft: {of: echo, target: software}}
    couplings: [x -> soft.x, {from: soft.y, to: y, delay: 100, depth: 100}]
  after_a_timeout:
    inputs:  {x: u8}
    outputs: {y: u8}
    instances: {soft: {of: wait, target: software}}
    couplings: [x -> soft.x, {from: soft.y, to: y, delay: 100}]
  after_two_records:
    inputs:  {x: u8}
    outputs: {y: u8}
    instances: {hard: relay, soft: {of: pair, target: software}}
    couplings: ["x -> soft.a, hard.x", hard.y -> soft.b, {from: soft.y, to: y, delay: 100}]
  with_a_heartbeat:
    inputs:  {x: u8}
    outputs: {y: u8}
    instances: {soft: {of: echo, target: software}, heart: {of: beat, target: software}}
    couplings: [x -> soft.x, {from: soft.y, to: y, delay: 100}]
