/* Not swapcontext: that makes a system call, keeps dead registers, and is missing from musl. */
#include "fiber.h"

#include <string.h>

#define SWITCH(body)                                                                               \
    __asm__(".pushsection .text\n.p2align 4\n.globl fiber_switch\n"                                \
            ".type fiber_switch, %function\nfiber_switch:\n" body "ret\n.popsection")

#if defined(__x86_64__)
enum { FRAME_WORDS = 8, RETURN_WORD = 6 };
SWITCH("push %rbp; push %rbx; push %r12; push %r13; push %r14; push %r15\n"
       "mov %rsp, (%rdi); mov %rsi, %rsp\n"
       "pop %r15; pop %r14; pop %r13; pop %r12; pop %rbx; pop %rbp\n");
#elif defined(__aarch64__)
enum { FRAME_WORDS = 20, RETURN_WORD = 1 };
SWITCH("stp x29, x30, [sp, -160]!; stp x19, x20, [sp, 16]; stp x21, x22, [sp, 32]\n"
       "stp x23, x24, [sp, 48]; stp x25, x26, [sp, 64]; stp x27, x28, [sp, 80]\n"
       "stp d8, d9, [sp, 96]; stp d10, d11, [sp, 112]\n"
       "stp d12, d13, [sp, 128]; stp d14, d15, [sp, 144]\n"
       "mov x2, sp; str x2, [x0]; mov sp, x1\n"
       "ldp d14, d15, [sp, 144]; ldp d12, d13, [sp, 128]\n"
       "ldp d10, d11, [sp, 112]; ldp d8, d9, [sp, 96]\n"
       "ldp x27, x28, [sp, 80]; ldp x25, x26, [sp, 64]; ldp x23, x24, [sp, 48]\n"
       "ldp x21, x22, [sp, 32]; ldp x19, x20, [sp, 16]; ldp x29, x30, [sp], 160\n");
#else
#error "the explorer needs x86-64 or AArch64"
#endif

char *fiber_new(char *top, void (*entry)(void))
{
    char *const frame = top - FRAME_WORDS * sizeof(void *);

    memset(frame, 0, FRAME_WORDS * sizeof(void *));
    memcpy(frame + RETURN_WORD * sizeof(void *), &entry, sizeof entry);
    return frame;
}
