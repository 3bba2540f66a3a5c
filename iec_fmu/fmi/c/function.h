/* Calling the functions that CasADi generates. They keep no state: all scratch is in a Work. */
#ifndef IEC_FUNCTION_H
#define IEC_FUNCTION_H

#include <stdlib.h>

typedef int Function(const double **arguments, double **results, int *integers, double *reals,
                     int memory);
typedef int WorkSizes(int *arguments, int *results, int *integers, int *reals);

Function iec_equations, iec_derivatives, iec_most_water;
WorkSizes iec_equations_work, iec_derivatives_work, iec_most_water_work;

typedef struct {
    double *reals; /* the start of the one allocation */
    const double **arguments;
    double **results;
    int *integers;
} Work;

/* `reals` is NULL if memory ran out. Otherwise it is the caller's to free. */
static inline Work new_work(WorkSizes *sizes) {
    int arguments, results, integers, reals;
    Work work = {NULL, NULL, NULL, NULL};
    sizes(&arguments, &results, &integers, &reals);
    work.reals = calloc((size_t)reals + arguments + results + integers, sizeof(double));
    if (work.reals) {
        work.arguments = (const double **)(work.reals + reals);
        work.results = (double **)(work.reals + reals + arguments);
        work.integers = (int *)(work.reals + reals + arguments + results);
    }
    return work;
}

/* Returns nonzero if the function failed. */
static inline int call(Function *function, const Work *work, const double *const arguments[],
                       size_t count, double *result) {
    for (size_t i = 0; i < count; i++) work->arguments[i] = arguments[i];
    work->results[0] = result;
    return function(work->arguments, work->results, work->integers, work->reals, 0);
}

#endif
