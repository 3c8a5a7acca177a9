/* Stands in for bcryptprimitives.dll, to run the command under Wine 8. It is in no archive. */
#include <stddef.h>

/* Also known as RtlGenRandom. */
unsigned char SystemFunction036(void *buffer, unsigned long len);

__declspec(dllexport) int ProcessPrng(unsigned char *buffer, size_t len) {
    return SystemFunction036(buffer, (unsigned long)len);
}
