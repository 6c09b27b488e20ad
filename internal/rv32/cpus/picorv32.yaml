# PicoRV32 as picorv32_axi, with COMPRESSED_ISA, BARREL_SHIFTER, ENABLE_FAST_MUL and ENABLE_DIV,
# on RAM with one wait state. It sleeps with waitirq.
alu:           [4, 3, 5]
shift:         [4, 3, 5]
load:          [7, 6, 8]
store:         [7, 6, 8]
branch:        [4, 4, 5]
taken_branch:  [7, 7, 10]
jal:           [4, 4, 7]
jalr:          [7, 7, 10]
multiply:      6
multiply_high: 6
divide:        40
wfi:           5
request_lead:  2
ram_latency:   1
