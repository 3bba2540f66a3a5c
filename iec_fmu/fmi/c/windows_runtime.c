/* The little of MinGW's runtime that this code needs, so that a DLL links to ucrtbase.dll alone.
   A build from the FMU's sources has its compiler's own runtime, and does without this file. */
#include <math.h>
#include <stdarg.h>
#include <stddef.h>

int DllMainCRTStartup(void *library, unsigned long reason, void *reserved) { return 1; }

__declspec(dllimport) int __stdio_common_vsprintf(unsigned long long options, char *buffer,
                                                  size_t size, const char *format, void *locale,
                                                  va_list arguments);

int vsnprintf(char *buffer, size_t size, const char *format, va_list arguments) {
    const unsigned long long as_in_c99 = 2;
    return __stdio_common_vsprintf(as_in_c99, buffer, size, format, NULL, arguments);
}

/* The compiler merges a sine and a cosine of one angle into this. */
void sincos(double angle, double *sine, double *cosine) {
    volatile double not_to_be_merged = angle;
    *sine = sin(angle);
    *cosine = cos(not_to_be_merged);
}

/* Windows grows a stack one page at a time, so a function with a large frame calls this first,
   with the frame's size in rax, to touch each page in turn. It must change no register. */
__asm__(".text\n"
        ".globl ___chkstk_ms\n"
        "___chkstk_ms:\n"
        "    push %rcx\n"
        "    push %rax\n"
        "    lea 24(%rsp), %rcx\n"
        "1:  cmp $4096, %rax\n"
        "    jb 2f\n"
        "    sub $4096, %rcx\n"
        "    sub $4096, %rax\n"
        "    test %rcx, (%rcx)\n"
        "    jmp 1b\n"
        "2:  sub %rax, %rcx\n"
        "    test %rcx, (%rcx)\n"
        "    pop %rax\n"
        "    pop %rcx\n"
        "    ret\n");
