/* A room with thermal mass, as another tool might export it: its own names, and degC, g/kg and kW.

       C dT/dt = mSup cp (TSup - T) + UA (TOut - T) + QGain

   Each step is solved exactly for inputs that are held through it. */
#include <math.h>
#include <stdlib.h>

#include "fmi2Functions.h"

enum { M_SUP, T_SUP, W_SUP, T_OUT, CAPACITY, UA, Q_GAIN, T_START, T_ROOM, T_MEAN, COUNT };

typedef struct {
    double v[COUNT], time;
    const fmi2CallbackFunctions *callbacks;
} Room;

static fmi2Status fail(Room *room, const char *format, double value) {
    room->callbacks->logger(room->callbacks->componentEnvironment, "thermal_room", fmi2Error,
                            "logStatusError", format, value);
    return fmi2Error;
}

fmi2Status fmi2DoStep(fmi2Component c, fmi2Real time, fmi2Real step, fmi2Boolean final) {
    Room *room = c;
    double *v = room->v;
    if (fabs(time - room->time) > 1e-6) return fail(room, "The room is at t = %g s.", room->time);
    if (step <= 0) return fail(room, "A step of %g s is too short.", step);
    double air = v[M_SUP] * (1.006 + 1.86e-3 * v[W_SUP]); /* kW/K */
    double settled = (air * v[T_SUP] + v[UA] * v[T_OUT] + v[Q_GAIN]) / (air + v[UA]);
    double time_constants = step * (air + v[UA]) / v[CAPACITY];
    double change = (v[T_ROOM] - settled) * expm1(-time_constants);
    v[T_MEAN] = settled - change / time_constants;
    v[T_ROOM] += change;
    room->time += step;
    if (v[T_ROOM] > 100) return fail(room, "The room has reached %.0f degC.", v[T_ROOM]);
    return fmi2OK;
}

fmi2Component fmi2Instantiate(fmi2String name, fmi2Type type, fmi2String guid, fmi2String resources,
                              const fmi2CallbackFunctions *callbacks, fmi2Boolean visible,
                              fmi2Boolean logging) {
    Room *room = malloc(sizeof *room);
    if (room) *room = (Room){{1, 18, 8, 30, 20000, 0.2, 5, 24, 24, 24}, 0, callbacks};
    return room;
}

void fmi2FreeInstance(fmi2Component c) { free(c); }

fmi2Status fmi2SetupExperiment(fmi2Component c, fmi2Boolean has_tolerance, fmi2Real tolerance,
                               fmi2Real start, fmi2Boolean has_stop, fmi2Real stop) {
    ((Room *)c)->time = start;
    return fmi2OK;
}

fmi2Status fmi2EnterInitializationMode(fmi2Component c) { return fmi2OK; }
fmi2Status fmi2ExitInitializationMode(fmi2Component c) { return fmi2OK; }
fmi2Status fmi2Terminate(fmi2Component c) { return fmi2OK; }

fmi2Status fmi2GetReal(fmi2Component c, const fmi2ValueReference vr[], size_t n, fmi2Real out[]) {
    Room *room = c;
    for (size_t i = 0; i < n; i++) {
        if (vr[i] >= COUNT) return fail(room, "There is no variable %g.", vr[i]);
        out[i] = room->v[vr[i]];
    }
    return fmi2OK;
}

fmi2Status fmi2SetReal(fmi2Component c, const fmi2ValueReference vr[], size_t n,
                       const fmi2Real in[]) {
    Room *room = c;
    for (size_t i = 0; i < n; i++) {
        if (vr[i] > T_START) return fail(room, "Variable %g cannot be set.", vr[i]);
        room->v[vr[i]] = in[i];
        if (vr[i] == T_START) room->v[T_ROOM] = room->v[T_MEAN] = in[i];
    }
    return fmi2OK;
}

fmi2Status fmi2GetFMUstate(fmi2Component c, fmi2FMUstate *state) {
    if (!*state && !(*state = malloc(sizeof(Room)))) return fmi2Error;
    *(Room *)*state = *(Room *)c;
    return fmi2OK;
}

fmi2Status fmi2SetFMUstate(fmi2Component c, fmi2FMUstate state) {
    *(Room *)c = *(Room *)state;
    return fmi2OK;
}

fmi2Status fmi2FreeFMUstate(fmi2Component c, fmi2FMUstate *state) {
    free(*state);
    *state = NULL;
    return fmi2OK;
}
