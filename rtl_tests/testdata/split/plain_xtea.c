/* XTEA in CBC mode with no accelerator, to measure the example against. The result is the last block's first word. */
#include <stdint.h>

/* Not constants, so that the compiler cannot work the rounds out. */
uint32_t key[4] = {0x00010203, 0x04050607, 0x08090A0B, 0x0C0D0E0F};
uint32_t plaintext[2] = {0x41424344, 0x45464748};

void start(void);
void start(void)
{
    uint32_t left = 0, right = 0;
    for (int block = 0; block < BLOCKS; block++) {
        uint32_t sum = 0;
        left ^= plaintext[0];
        right ^= plaintext[1];
        for (int round = 0; round < 32; round++) {
            left += (((right << 4) ^ (right >> 5)) + right) ^ (sum + key[sum & 3]);
            sum += 0x9E3779B9;
            right += (((left << 4) ^ (left >> 5)) + left) ^ (sum + key[(sum >> 11) & 3]);
        }
    }
    __asm__ volatile("mv a0, %0\nebreak" : : "r"(left) : "a0");
}
