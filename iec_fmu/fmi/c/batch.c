/* The equations over the rows of a table, for batch.py. */
#include <math.h>

#include "function.h"

#ifdef _WIN32
__declspec(dllexport)
#else
__attribute__((visibility("default")))
#endif
int iec_batch(size_t count, const double *u, size_t u_step, const double *p, size_t p_step,
              double *y, size_t y_step) {
    Work work = new_work(iec_equations_work);
    if (!work.reals) return 1;
    for (; count > 0; count--, u += u_step, p += p_step, y += y_step) {
        const double *arguments[] = {u, p};
        if (call(iec_equations, &work, arguments, 2, y))
            for (size_t i = 0; i < y_step; i++) y[i] = NAN;
    }
    free(work.reals);
    return 0;
}
