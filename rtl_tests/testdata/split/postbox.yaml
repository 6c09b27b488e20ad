description: For postbox.c. Nothing crosses, so the hardware is only a count of ticks and an interrupt line.
tick: 1 us
top: postbox

components:
  echo:
    inputs:  {x: 0..200}
    outputs: {y: u8}
    states:
      ready:
        external: {emit: {y: x}}

  postbox:
    inputs:
      x:     {type: 0..200, target: software}
      items: {type: u8, stream: true, target: software}
    outputs:
      y:     {type: u8, target: software}
      taken: {type: u8, stream: true, target: software}
    instances: {soft: {of: echo, target: software}}
    couplings: [x -> soft.x, soft.y -> y, items -> taken]
