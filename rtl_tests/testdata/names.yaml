description: |
  pragma translate_off
  synthesis translate_off "quoted" 温度 µs
tick: 1 us
top: resize
components:
  resize:
    description: psl assert never true;
    params: {v: 3, to_signed: 2}
    inputs:
      rising_edge: {type: bool, pin: true, init: true}
      clk:         {type: bool, pin: true}
      a:           event
      a_valid:     {type: bool, pin: true}
      Data:        u2
      data:        u2
    outputs:
      r:       {type: u4, pin: true, init: 5}
      overrun: {type: bool, pin: true}
      fault:   {type: bool, pin: true}
      n5_o:    {type: bool, pin: true}
      温度:    0..9
    vars: {state: u4, timer: bool, std_logic: u2}
    states:
      only:
        after: v + to_signed
        internal: {emit: {r: state + v, 温度: state}, set: {timer: not timer}}
        external:
          - {on: rising_edge, emit: {overrun: rising_edge}}
          - {on: clk, emit: {fault: timer}}
          - {on: a_valid, emit: {n5_o: a_valid}}
          - {set: {state: Data + data + std_logic, std_logic: data}}
scenarios:
  all:
    until: 30
    inputs: {0: {rising_edge: false}, 1: {clk: true}, 2: {a_valid: true}, 3: {Data: 3, data: 2}, 7: a, 8: {rising_edge: true}}
  other_parameters:
    params: {v: 1}
    until: 10
    inputs: {1: {Data: 1}}
    expect: {3: {r: 2, 温度: 1}, 6: {r: 2, 温度: 1}, 9: {r: 2, 温度: 1}}
