# PicoRV32 as picorv32_axi, with COMPRESSED_ISA, BARREL_SHIFTER, ENABLE_FAST_MUL and ENABLE_DIV,
# on RAM with one wait state. Its waitirq stands for wfi.
alu:           [4, 3, 5]
shift:         [4, 3, 5]
load:          [7, 6, 8]
store:         [7, 6, 8]
branch:        [4, 3, 5]
taken_branch:  [7, 6, 8]
jal:           4
jalr:          7
multiply:      [6, 6, 8]
multiply_high: [6, 6, 8]
divide:        [40, 40, 42]
wfi:           [4, 3, 5]
jump_target:   [0, 0, 3]
refetch:       [0, 3, 6]
request_lead:  1
ram_latency:   1
