description: Tops whose splits lack a part of the bridge, or have names that it wants for itself.
tick: 1 us
clock: 40 MHz
top: down_only
enums:
  status: [late, fault]
components:
  beat:
    outputs: {y: u8}
    vars:    {n: u8}
    states:
      counting: {after: 1, internal: {emit: {y: n}, set: {n: n + 1}}}
  store:
    inputs: {x: u8}
    vars:   {n: 0..200}
    states:
      ready: {external: {set: {n: x}}}
  judge:
    inputs:  {x: event}
    outputs: {y: status}
    states:
      ready: {external: {emit: {y: status.fault}}}

  down_only:
    outputs: {y: u8}
    instances: {source: {of: beat, target: software}}
    couplings: [{from: source.y, to: y, delay: 1}]
  up_only:
    inputs: {x: u8}
    instances: {hard: store, soft: {of: store, target: software}}
    couplings: ["x -> hard.x, soft.x"]
  no_crossing:
    instances: {source: {of: beat, target: software}, sink: {of: store, target: software}}
    couplings: [source.y -> sink.x]
  names:
    inputs:  {irq: {type: bool, pin: true}}
    outputs: {s_axi_rdata: {type: status, pin: true}}
    instances: {bridge: {of: judge, target: software}}
    couplings:
      - irq -> bridge.x
      - {from: bridge.y, to: s_axi_rdata, delay: 4, depth: 4}
