syndevs: 1
description: >
  A thermostat that reports. Hardware reads an LM75 over I2C and smooths its temperature, software switches a heater,
  and hardware sends each result over a UART, in a packet with a CRC. instrument/bench.yaml adds a model of the sensor.
tick: 1 us
clock: 12 MHz
imports: [std/i2c_master, std/crc, std/stream_uart_tx]

types:
  # A temperature counts 1/256 °C, as in the LM75's register. It means nothing unless it is valid.
  reading: {temperature: s16, valid: bool}
  status:  {temperature: s16, valid: bool, heating: bool}

components:
  instrument:
    params: {period: 100 ms, setpoint: 21 * 256, deadline: 400 us}
    inputs:
      scl: {type: bool, pin: true, init: true, pad: open-drain, drive: scl_out}
      sda: {type: bool, pin: true, init: true, pad: open-drain, drive: sda_out}
    outputs:
      scl_out: {type: bool, pin: true, init: true}
      sda_out: {type: bool, pin: true, init: true}
      heater:  {type: bool, pin: true}
      tx:      {type: bool, pin: true, init: true}
    instances:
      bus:     i2c_master
      sense:   {of: reader, params: {period: period}}
      smooth:  filter
      control: {of: thermostat, params: {setpoint: setpoint}, target: software}
      frame:   framer
      check:   {of: crc, params: {width: 8, polynomial: 0x07, initial: 0, reflected: false, final_xor: 0}}
      line:    stream_uart_tx
    couplings:
      - scl -> bus.scl
      - sda -> bus.sda
      - bus.scl_out -> scl_out
      - bus.sda_out -> sda_out
      - sense.start -> bus.start
      - sense.write -> bus.write
      - sense.read -> bus.read
      - sense.stop -> bus.stop
      - bus.done -> sense.done
      - bus.acked -> sense.acked
      - bus.received -> sense.received
      - bus.dropped -> sense.dropped
      - sense.sample -> smooth.sample
      - {from: smooth.mean, to: control.mean, delay: deadline}
      - {from: control.report, to: frame.report, delay: deadline}
      - frame.heater -> heater
      - frame.beat -> check.beat
      - check.sum -> frame.sum
      - frame.byte -> line.send
      - line.tx -> tx

  reader:
    description: Reads the temperature register in each period, and gives the result at its end, whatever the bus has done.
    params:  {period: 100 ms, address: 0x48}
    inputs:  {done: event, acked: bool, received: u8, dropped: event}
    outputs: {start: event, write: u8, read: bool, stop: event, sample: {type: reading, stream: true}}
    vars:    {latest: reading}
    states:
      polling:
        after: period
        internal: {emit: {sample: latest}, set: {latest.valid: false}, to: polling}
        confluent: internal-only
        states:
          talking:
            entry: {emit: start}
            preempt:
              - {on: acked, when: not acked, emit: stop, to: resting}
              - {on: dropped, to: resting}   # the bus has hung since the last period
            states:
              starting:   {external: {on: done, emit: {write: address << 1}, to: addressing}}
              addressing: {external: {on: done, emit: {write: 0}, to: pointing}}
              pointing:   {external: {on: done, emit: start, to: restarting}}
              restarting: {external: {on: done, emit: {write: address << 1 | 1}, to: asking}}
              asking:     {external: {on: done, emit: {read: true}, to: high_byte}}
              high_byte:  {external: {on: received, emit: {read: false}, set: {"latest.temperature[15:8]": received}, to: low_byte}}
              low_byte:   {external: {on: received, emit: stop, set: {"latest.temperature[7:0]": received, latest.valid: true}, to: resting}}
          resting:

  filter:
    description: Moves a quarter of the way to each sample. After a gap it starts afresh.
    inputs:  {sample: {type: reading, stream: true}}
    outputs: {mean: {type: reading, stream: true, depth: 1}}
    vars:    {last: reading}
    let:
      smoothed: (3 * last.temperature + sample.temperature) >> 2 if last.valid else sample.temperature
      next: reading(temperature = smoothed, valid = sample.valid)
    states:
      ready:
        external: {on: sample, emit: {mean: next}, set: {last: next}}

  thermostat:
    description: Heats from half a degree below the setpoint to half a degree above it, and never without a sensor.
    params:  {setpoint: 0}
    inputs:  {mean: {type: reading, stream: true}}
    outputs: {report: {type: status, stream: true, depth: 1}}
    vars:    {heating: bool}
    let:
      is_cold: mean.valid and mean.temperature < setpoint + (128 if heating else -128)
    states:
      ready:
        external:
          on: mean
          emit: {report: {temperature: mean.temperature, valid: mean.valid, heating: is_cold}}
          set:  {heating: is_cold}

  framer:
    description: Switches the heater, and sends 0xA5, the flags, the temperature from its high byte, and the CRC of those four.
    inputs:  {report: {type: status, stream: true}, sum: {type: u8, stream: true}}
    outputs:
      heater: bool
      byte:   {type: u8, stream: true, depth: 1}
      beat:   {type: {data: u8, last: bool}, stream: true, depth: 1}
    vars:    {held: status, i: u2}
    let:
      bytes: "[0xA5, u1(held.heating) << 1 | u1(held.valid), held.temperature[15:8], held.temperature[7:0]]"
    states:
      idle:
        external: {on: report, emit: {heater: report.heating}, set: {held: report}, to: sending}
      sending:
        after: 1
        internal:
          - {when: i < 3, emit: {byte: "bytes[i]", beat: {data: "bytes[i]", last: false}}, set: {i: i + 1}}
          - {emit: {byte: "bytes[i]", beat: {data: "bytes[i]", last: true}}, set: {i: 0}, to: closing}
      closing:
        external: {on: sum, emit: {byte: sum}, to: idle}

scenarios:
  one_reading:
    description: The sensor's side of the data wire, a bit for each clock pulse. It acknowledges three bytes, and sends 18.5 °C.
    params: {period: 1 ms}
    until: 2.3 ms
    send:
      - {to: sda, at: 10 us, every: 14 us, values: "[0b11111111_0_11111111_0_1[18 - i] for i in 0..18]"}
      - {to: sda, at: 281 us, every: 14 us, values: "[0b11111111_0_00010010_1_10000000_1[26 - i] for i in 0..26]"}
  no_sensor:
    description: Nothing acknowledges the address, so the heater stays off and the packet has no flag set.
    params: {period: 1 ms}
    until: 2.3 ms
