/* Times an FMU's steps with no Python between them, for fmu_step.py. */
#include <time.h>

#include "fmi2FunctionTypes.h"

#ifdef _WIN32
__declspec(dllexport)
#else
__attribute__((visibility("default")))
#endif
/* Seconds for one set, step and get, over whole passes through the rows of `inputs`; or -1. */
double time_steps(fmi2Component c, fmi2SetRealTYPE *set, fmi2DoStepTYPE *step,
                  fmi2GetRealTYPE *get, const fmi2ValueReference *in, size_t n_in,
                  const fmi2ValueReference *out, size_t n_out, const double *inputs, size_t rows,
                  double *outputs, double least_seconds) {
    clock_t began = clock();
    double seconds, steps = 0;
    do {
        for (size_t row = 0; row < rows; row++, steps++)
            if (set(c, in, n_in, inputs + row * n_in) > fmi2Warning ||
                step(c, 3600 * steps, 3600, fmi2True) > fmi2Warning ||
                get(c, out, n_out, outputs + row * n_out) > fmi2Warning)
                return -1;
        seconds = (double)(clock() - began) / CLOCKS_PER_SEC;
    } while (seconds < least_seconds);
    return seconds / steps;
}
