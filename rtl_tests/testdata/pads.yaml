description: Both kinds of pad, exact names and synchronizers of several lengths.
tick: 1 us
components:
  port:
    description: Answers each level that it reads, and drives what it is told.
    inputs:  {put: u4, release: event, wires: u4}
    outputs: {value: u4, enable: bool, seen: u4}
    states:
      ready:
        external:
          - {on: wires, emit: {seen: wires}, continue: true}
          - {on: [put, release], emit: {value: put, enable: false}}
          - {on: put, emit: {value: put, enable: true}}
          - {on: release, emit: {enable: false}}
  board:
    params: {lines: 2}
    inputs:
      put:     {type: u4, hdl_name: {valid: wr_en, data: wr_data}}
      release: {type: event, hdl_name: Let_Go}
      pull:    {type: bool, size: lines}
      dq:      {type: u4, pin: true, init: 15, pad: tri-state, drive: dq_out, enable: dq_oe, sync: 0, hdl_name: DQ}
      irq:     {type: bool, size: lines, pin: true, init: true, pad: open-drain, drive: irq_out}
      near:    {type: bool, pin: true, sync: 0}
      far:     {type: bool, pin: true, sync: 5}
    outputs:
      dq_out:   {type: u4, pin: true}
      dq_oe:    {type: bool, pin: true}
      irq_out:  {type: bool, size: lines, pin: true, init: true}
      dq_seen:  u4
      irq_seen: {type: bool, size: lines}
      near_seen: bool
      far_seen: {type: bool, pin: true, hdl_name: LED0}
    instances: {data: port}
    couplings:
      - put -> data.put
      - release -> data.release
      - dq -> data.wires
      - {from: data.value, to: dq_out, delay: 1}
      - {from: data.enable, to: dq_oe, delay: 1}
      - {from: data.seen, to: dq_seen, delay: 1}
      - {from: pull, to: irq_out, map: not value}
      - irq -> irq_seen
      - near -> near_seen
      - far -> far_seen
scenarios:
  tri_state:
    description: The design drives, then the other side, then the design again, and then neither.
    until: 20
    inputs:
      0:  {put: 5}
      3:  release
      6:  {dq: 9}
      9:  {put: 3}
      10: {dq: z}
      12: release
    expect:
      1:  {dq_out: 5, dq_oe: true}
      3:  {dq_seen: 5}
      4:  {dq_oe: false}
      6:  {dq_seen: 15}
      8:  {dq_seen: 9}
      10: {dq_out: 3, dq_oe: true}
      12: {dq_seen: 3}
      13: {dq_oe: false}
      15: {dq_seen: 15}
  open_drain:
    description: The wire rises only when both sides have let go. A pulse of one tick comes through.
    until: 20
    inputs:
      0:  {"pull[0]": true, "irq[1]": false}
      1:  {"irq[1]": true}
      2:  {"irq[0]": false}
      5:  {"pull[0]": false}
      9:  {"irq[0]": true}
    expect:
      0:  {"irq_out[0]": false}
      3:  {"irq_seen[0]": false, "irq_seen[1]": false}
      4:  {"irq_seen[1]": true}
      5:  {"irq_out[0]": true}
      12: {"irq_seen[0]": true}
  synchronizers:
    until: 8
    inputs: {0: {near: true, far: true}, 1: {far: false}, 7: {near: false, far: true}}
    expect: {0: {near_seen: true, far_seen: true}, 1: {far_seen: false}, 7: {near_seen: false, far_seen: true}}
