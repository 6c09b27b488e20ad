description: Answers a value after a pause, unless another comes.
tick: 1 us
clock: 2 MHz
components:
  pulse:
    params: {pause: 2 ms}
    inputs:  {x: u8}
    outputs: {y: u4}
    vars:    {kept: u8}
    states:
      idle: {}
      busy:
        after: pause
        internal: {emit: {y: 15 / kept}, to: rest}
      rest:
        after: 100
        internal: {to: idle}
    external: {on: x, set: {kept: x}, to: busy}
