syndevs: 1
description: A test bench for instrument.yaml, with a model of an LM75 on its wires and a receiver on its UART.
tick: 1 us
clock: 12 MHz
imports: [../instrument.yaml, std/uart_rx]

components:
  bench:
    inputs:  {temperature: s16, plugged: bool, jam: bool}
    outputs: {heater: bool, packet: "u8[5]"}
    instances:
      device: {of: instrument, params: {period: 1 ms}}
      sensor: lm75
      scl:    wire
      sda:    wire
      line:   uart_rx
      host:   collector
    couplings:
      - temperature -> sensor.temperature
      - plugged -> sensor.plugged
      - {from: jam, to: scl.b, map: not value}
      - device.scl_out -> scl.a
      - device.sda_out -> sda.a
      - sensor.sda_out -> sda.b
      # A pad reads its wire three ticks late.
      - {from: scl.high, to: [device.scl, sensor.scl], delay: 3, depth: 3}
      - {from: sda.high, to: [device.sda, sensor.sda], delay: 3, depth: 3}
      - device.heater -> heater
      - device.tx -> line.rx
      - line.received -> host.byte
      - host.packet -> packet

  wire:
    description: Is high unless a side pulls it low.
    gather: true
    inputs:  {a: {type: bool, init: true}, b: {type: bool, init: true}}
    outputs: {high: bool}
    vars:    {is_low: bool}
    let:     {is_pulled: not (level(a) and level(b))}
    states:
      joined:
        external: {when: is_pulled != is_low, emit: {high: not is_pulled}, set: {is_low: is_pulled}}

  lm75:
    description: Has the pointer and the temperature register, in steps of half a degree. Its other registers read 0.
    params:  {address: 0x48}
    inputs:  {scl: {type: bool, init: true}, sda: {type: bool, init: true}, temperature: s16, plugged: {type: bool, init: true}}
    outputs: {sda_out: bool}
    allow:   simultaneous-inputs   # data that changes as the clock rises is no start or stop
    vars:    {pulses: u6, taken: u8, pointer: u2, reply: u17}
    let:
      register: level(temperature) & ~0x7F if pointer == 0 else 0
      is_called: pulses == 8 and taken >> 1 == address and level(plugged)
    preempt:
      - {on: scl, when: scl, set: {taken: taken << 1 | u1(level(sda)), pulses: pulses + 1}}
      - {on: sda, when: level(scl) and not sda, set: {pulses: 0}, to: listening}   # a start
      - {on: sda, when: level(scl), to: idle}                                      # a stop
    states:   # these see the clock fall
      idle:
      listening:
        external:
          - {on: scl, when: "is_called and not taken[0]", emit: {sda_out: false}, to: pointing}
          - {on: scl, when: is_called, emit: {sda_out: false}, set: {reply: "register[15:8] << 9 | 0x100 | register[7:0]"}, to: sending}
          - {on: scl, when: pulses == 8, to: idle}
      pointing:
        external:
          - {on: scl, when: pulses == 17, emit: {sda_out: false}, set: {pointer: taken}}
          - {on: scl, emit: {sda_out: true}}
      sending:
        external: {on: scl, emit: {sda_out: "reply[16]"}, set: {reply: reply << 1 | 1}}

  collector:
    inputs:  {byte: u8}
    outputs: {packet: "u8[5]"}
    vars:    {bytes: "u8[5]", count: 0..4}
    let:     {shifted: "[bytes[i + 1] if i < 4 else byte for i in 0..4]"}
    states:
      ready:
        external:
          - {when: count < 4, set: {bytes: shifted, count: count + 1}}
          - {emit: {packet: shifted}, set: {count: 0}}

scenarios:
  warming:
    description: The mean goes from -5 °C to 21.25 °C, which is not yet half a degree above the setpoint, and then past that.
    until: 4.3 ms
    inputs: {0: {temperature: -5 * 256}, 1 ms: {temperature: 100 * 256}, 2 ms: {temperature: 26 * 256 + 128}}
    expect:
      1803 us: {heater: true}
      2236 us: {packet: [0xA5, 0b11, 0xFB, 0x00, 0x8F]}
      2803 us: {heater: true}
      3236 us: {packet: [0xA5, 0b11, 0x15, 0x40, 0xDD]}
      3803 us: {heater: false}
      4236 us: {packet: [0xA5, 0b01, 0x16, 0x90, 0x0A]}
  failing:
    description: The sensor does not answer, and then something holds the clock low into the next period. The heater waits for a reading.
    until: 5.3 ms
    inputs: {0: {temperature: 18 * 256, plugged: false}, 1 ms: {plugged: true}, 1.1 ms: {jam: true}, 2.2 ms: {jam: false}}
    expect:
      1803 us: {heater: false}
      2236 us: {packet: [0xA5, 0, 0, 0, 0xB1]}
      2803 us: {heater: false}
      3236 us: {packet: [0xA5, 0, 0, 0, 0xB1]}
      3803 us: {heater: false}
      4236 us: {packet: [0xA5, 0, 0, 0, 0xB1]}
      4803 us: {heater: true}
      5236 us: {packet: [0xA5, 0b11, 0x12, 0x00, 0x71]}
