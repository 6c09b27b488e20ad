description: Items of every form that AXI-Stream must pad, beside pads and exact names, in a machine that can fault.
tick: 1 us
types:
  beat: {data: "u6[2]", keep: u2, last: bool, user: u3}
components:
  dock:
    inputs:
      s:    {type: s12, stream: true, hdl_name: s_axis}
      flag: {type: bool, stream: true, size: 2}
      b:    {type: beat, stream: true}
      go:   {type: event, stream: true}
      dq:   {type: s2, pin: true, pad: tri-state, drive: dq_out, enable: dq_oe, sync: 0, hdl_name: DQ}
      irq:  {type: bool, pin: true, init: true, pad: open-drain, drive: irq_out, sync: 3}
    outputs:
      m:       {type: s13, stream: true, hdl_name: M_AXIS}
      both:    {type: bool, stream: true}
      echo:    {type: beat, stream: true, depth: 3}
      dq_out:  {type: s2, pin: true}
      dq_oe:   {type: bool, pin: true}
      irq_out: {type: bool, pin: true, init: true}
    vars: {pulls: 0..12}
    allow: [possible-fault]
    states:
      run:
        external:
          - {on: s, emit: {m: s - level(dq)}, continue: true}
          - {on: ["flag[0]", "flag[1]"], emit: {both: "flag[0] and flag[1] and level(irq)", irq_out: "flag[0]"}, continue: true}
          - {on: b, emit: {echo: b}, continue: true}
          - {on: go, emit: {dq_out: pulls & 3, dq_oe: pulls % 3 == 0}, set: {pulls: pulls + 1}}
scenarios:
  stalled:
    until: 12
    inputs:
      0: {s: [-2048, 2047, -1], m.ready: false, go: null, "flag[0]": [false, true], "flag[1]": [true, true]}
      2: {b: {data: [63, 1], keep: 3, last: true, user: 5}}
      5: {m.ready: true}
