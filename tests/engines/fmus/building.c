/* A building as strict as the ones that other tools export, behind three interfaces:
   FMI 2.0 Co-Simulation and Model Exchange, and FMI 3.0 Co-Simulation.

       tau dT/dt = TOut + rise * heating - T

   Only in Model Exchange, a thermostat heats from below `low` until above `low` + 1, and is locked
   out by a time event at `lockout`. */
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "fmi2Functions.h"
#include "fmi3Functions.h"

enum { T_OUT, T, NOW, HEATING, TAU, RISE, LOW, LOCKOUT, ONLY_STEP, STOP_AT, FAIL_AT, COUNT };
enum { OK, WARNING, DISCARD, ERROR };

typedef struct {
    double v[COUNT], stop;
    bool logging, in_event, is_exchange;
    fmi2CallbackLogger log2;
    fmi3LogMessageCallback log3;
} Building;

/* As many solvers do, it gives its reason as a warning, and only with logging on. */
static int say(Building *b, int status, const char *text) {
    if (b->logging && b->log2) b->log2(NULL, "building", fmi2Warning, "logSolver", "%s", text);
    if (b->logging && b->log3) b->log3(NULL, fmi3Warning, "logSolver", text);
    return status;
}

static Building *create(bool logging) {
    Building *b = malloc(sizeof *b);
    *b = (Building){{283.15, 297.15, 0, 0, 36000, 0, 0, 1e9, 0, 1e9, 1e9}, 0, logging, true};
    return b;
}

static int set_up(Building *b, double start, bool has_stop, double stop) {
    b->v[NOW] = start, b->stop = stop;
    if (has_stop && fmod(stop - start, 86400) == 0) return OK;
    return say(b, ERROR, "The run must last whole days.");
}

static int step(Building *b, double time, double size) {
    double *v = b->v;
    if (fabs(time - v[NOW]) > 1e-6) return say(b, ERROR, "A step was repeated or left out.");
    if (v[ONLY_STEP] && size != v[ONLY_STEP]) return say(b, ERROR, "That is not my time step.");
    if (time + size > b->stop) return say(b, ERROR, "That is past the stop time.");
    if (time + size > v[FAIL_AT]) return say(b, ERROR, "The solver diverged at 100% load.");
    v[T] = v[T_OUT] + (v[T] - v[T_OUT]) * exp(-size / v[TAU]);
    v[NOW] += size;
    return v[NOW] >= v[STOP_AT] ? say(b, DISCARD, "The season is over.") : OK;
}

static int get(Building *b, const unsigned vr[], size_t n, double out[]) {
    for (size_t i = 0; i < n; i++) out[i] = b->v[vr[i]];
    return OK;
}

static int set(Building *b, const unsigned vr[], size_t n, const double in[]) {
    if (b->is_exchange && !b->in_event) return say(b, ERROR, "An input jumped outside an event.");
    for (size_t i = 0; i < n; i++) b->v[vr[i]] = in[i];
    return OK;
}

static int save(Building *b, void **state) {
    *state = memcpy(malloc(sizeof *b), b, sizeof *b);
    return OK;
}

#define B ((Building *)c)
#define F2(name, ...) fmi2Status fmi2##name(fmi2Component c, ##__VA_ARGS__)
#define F3(name, ...) fmi3Status fmi3##name(fmi3Instance c, ##__VA_ARGS__)
#define REFERENCES const unsigned vr[], size_t n

fmi2Component fmi2Instantiate(fmi2String name, fmi2Type type, fmi2String guid, fmi2String resources,
                              const fmi2CallbackFunctions *callbacks, int visible, int logging) {
    Building *b = create(logging);
    b->log2 = callbacks->logger, b->is_exchange = type == fmi2ModelExchange;
    return b;
}
void fmi2FreeInstance(fmi2Component c) { free(c); }
F2(SetupExperiment, int has_tolerance, double tolerance, double start, int has_stop, double stop) {
    return set_up(c, start, has_stop, stop);
}
F2(EnterInitializationMode) { return OK; }
F2(ExitInitializationMode) { return OK; }
F2(Terminate) { return OK; }
F2(GetReal, REFERENCES, double out[]) { return get(c, vr, n, out); }
F2(SetReal, REFERENCES, const double in[]) { return set(c, vr, n, in); }
F2(GetFMUstate, void **state) { return save(c, state); }
F2(SetFMUstate, void *state) { return *B = *(Building *)state, OK; }
F2(FreeFMUstate, void **state) { return free(*state), OK; }

F2(DoStep, double time, double size, int final) { return step(c, time, size); }
F2(GetBooleanStatus, const fmi2StatusKind kind, int *out) { return *out = kind == fmi2Terminated, OK; }
F2(GetRealStatus, const fmi2StatusKind kind, double *out) { return *out = B->v[NOW], OK; }

F2(EnterEventMode) { return B->in_event = true, OK; }
F2(EnterContinuousTimeMode) { return B->in_event = false, OK; }
F2(NewDiscreteStates, fmi2EventInfo *event) {
    double *v = B->v;
    bool locked = v[NOW] >= v[LOCKOUT];
    v[HEATING] = !locked && (v[T] <= v[LOW] || (v[HEATING] && v[T] < v[LOW] + 1));
    *event = (fmi2EventInfo){.nextEventTimeDefined = !locked, .nextEventTime = v[LOCKOUT]};
    return OK;
}
F2(CompletedIntegratorStep, int final, int *event, int *stop) {
    *event = 0, *stop = B->v[NOW] >= B->v[STOP_AT];
    return *stop ? say(c, OK, "The season is over.") : OK;
}
F2(SetTime, double time) {
    B->v[NOW] = time;
    return time > B->stop ? say(c, ERROR, "That is past the stop time.") : OK;
}
F2(SetContinuousStates, const double x[], size_t n) { return B->v[T] = x[0], OK; }
F2(GetContinuousStates, double x[], size_t n) { return x[0] = B->v[T], OK; }
F2(GetNominalsOfContinuousStates, double x[], size_t n) { return x[0] = 1, OK; }
F2(GetDerivatives, double dx[], size_t n) {
    double *v = B->v;
    dx[0] = (v[T_OUT] + v[RISE] * v[HEATING] - v[T]) / v[TAU];
    return v[NOW] > v[FAIL_AT] ? say(c, ERROR, "The solver diverged at 100% load.") : OK;
}
F2(GetEventIndicators, double z[], size_t n) { return z[0] = B->v[T] - B->v[LOW] - B->v[HEATING], OK; }

fmi3Instance fmi3InstantiateCoSimulation(fmi3String name, fmi3String token, fmi3String resources,
                                         bool visible, bool logging, bool events, bool early,
                                         REFERENCES, void *environment, fmi3LogMessageCallback log,
                                         fmi3IntermediateUpdateCallback update) {
    Building *b = create(logging);
    b->log3 = log;
    return b;
}
void fmi3FreeInstance(fmi3Instance c) { free(c); }
F3(EnterInitializationMode, bool has_tolerance, double tolerance, double start, bool has_stop,
   double stop) {
    return set_up(c, start, has_stop, stop);
}
F3(ExitInitializationMode) { return OK; }
F3(Terminate) { return OK; }
F3(GetFloat64, REFERENCES, double out[], size_t count) { return get(c, vr, n, out); }
F3(SetFloat64, REFERENCES, const double in[], size_t count) { return set(c, vr, n, in); }
F3(GetFMUState, void **state) { return save(c, state); }
F3(SetFMUState, void *state) { return *B = *(Building *)state, OK; }
F3(FreeFMUState, void **state) { return free(*state), OK; }
F3(DoStep, double time, double size, bool final, bool *event, bool *stop, bool *early,
   double *reached) {
    int status = step(c, time, size);
    *stop = status == DISCARD, *reached = B->v[NOW];
    return *stop ? OK : status;
}
