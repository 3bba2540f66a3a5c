/* Moving through time, in Model Exchange and in Co-Simulation. The models are steady: they have
   no continuous states and no events, and time only labels the log. */
#include <math.h>

#include "instance.h"

static fmi2Status has_none(Instance *m, const char *what, size_t count) {
    return count == 0 ? fmi2OK : iec_report(m, fmi2Error, "this FMU has no %s.", what);
}

/* A master that adds up its steps gathers a rounding error at each. */
static fmi2Status check_stop_time(Instance *m, double time) {
    double stop = m->position.stop_time;
    if (time - stop <= 1e-9 * fmax(fabs(stop), fabs(m->position.start_time))) return fmi2OK;
    return iec_report(m, fmi2Error,
                      "t = %.12g s is past the stop time, %.12g s. Give fmi2SetupExperiment a "
                      "later one, or none.", time, stop);
}

fmi2Status fmi2EnterEventMode(fmi2Component c) {
    BEGIN(fmi2EnterEventMode);
    m->position.mode = EVENT;
    return fmi2OK;
}

fmi2Status fmi2NewDiscreteStates(fmi2Component c, fmi2EventInfo *eventInfo) {
    BEGIN(fmi2NewDiscreteStates);
    REQUIRE(eventInfo);
    /* Older OpenModelica reads the next event's time even when there is none. */
    *eventInfo = (fmi2EventInfo){.nextEventTime = DBL_MAX};
    return fmi2OK;
}

fmi2Status fmi2EnterContinuousTimeMode(fmi2Component c) {
    BEGIN(fmi2EnterContinuousTimeMode);
    m->position.mode = CONTINUOUS;
    return fmi2OK;
}

fmi2Status fmi2CompletedIntegratorStep(fmi2Component c, fmi2Boolean noSetFMUStatePrior,
                                       fmi2Boolean *enterEventMode,
                                       fmi2Boolean *terminateSimulation) {
    BEGIN(fmi2CompletedIntegratorStep);
    REQUIRE(enterEventMode);
    REQUIRE(terminateSimulation);
    *enterEventMode = *terminateSimulation = fmi2False;
    /* Not in fmi2SetTime: an integrator may look past the end, and interpolate back. */
    if (check_stop_time(m, m->position.time)) return fmi2Error;
    double seconds = fmax(m->position.time - m->position.accepted_time, 0);
    m->position.accepted_time = m->position.time;
    return iec_accept_step(m, seconds);
}

fmi2Status fmi2SetTime(fmi2Component c, fmi2Real time) {
    BEGIN(fmi2SetTime);
    if (!(fabs(time) <= DBL_MAX)) return iec_report(m, fmi2Error, "the time is not finite.");
    if (!(m->position.mode & RUNNING)) m->position.start_time = m->position.accepted_time = time;
    m->position.time = time;
    m->position.started |= time > m->position.start_time;
    return fmi2OK;
}

fmi2Status fmi2SetContinuousStates(fmi2Component c, const fmi2Real x[], size_t nx) {
    BEGIN(fmi2SetContinuousStates);
    return has_none(m, "continuous states", nx);
}

fmi2Status fmi2GetContinuousStates(fmi2Component c, fmi2Real x[], size_t nx) {
    BEGIN(fmi2GetContinuousStates);
    return has_none(m, "continuous states", nx);
}

fmi2Status fmi2GetNominalsOfContinuousStates(fmi2Component c, fmi2Real x_nominal[], size_t nx) {
    BEGIN(fmi2GetNominalsOfContinuousStates);
    return has_none(m, "continuous states", nx);
}

fmi2Status fmi2GetDerivatives(fmi2Component c, fmi2Real derivatives[], size_t nx) {
    BEGIN(fmi2GetDerivatives);
    return has_none(m, "continuous states", nx);
}

fmi2Status fmi2GetEventIndicators(fmi2Component c, fmi2Real eventIndicators[], size_t ni) {
    BEGIN(fmi2GetEventIndicators);
    return has_none(m, "event indicators", ni);
}

fmi2Status fmi2DoStep(fmi2Component c, fmi2Real currentCommunicationPoint,
                      fmi2Real communicationStepSize, fmi2Boolean noSetFMUStatePrior) {
    BEGIN(fmi2DoStep);
    double end = currentCommunicationPoint + communicationStepSize;
    if (communicationStepSize < 0 || !(fabs(end) <= DBL_MAX))
        return iec_report(m, fmi2Error,
                          "the step size, %g s from t = %g s, is negative or not finite.",
                          communicationStepSize, currentCommunicationPoint);
    if (check_stop_time(m, end)) return fmi2Error;
    m->position.time = currentCommunicationPoint;
    /* Masters that step FMUs side by side have no inputs to give in the first step. */
    m->position.started |= currentCommunicationPoint > m->position.start_time;
    fmi2Status status = iec_accept_step(m, communicationStepSize);
    if (status <= fmi2Warning) m->position.time = end;
    return status;
}

fmi2Status fmi2CancelStep(fmi2Component c) {
    BEGIN(fmi2CancelStep);
    return fmi2Error;
}

fmi2Status fmi2SetRealInputDerivatives(fmi2Component c, const fmi2ValueReference vr[], size_t nvr,
                                       const fmi2Integer order[], const fmi2Real value[]) {
    BEGIN(fmi2SetRealInputDerivatives);
    return has_none(m, "interpolation of inputs", nvr);
}

fmi2Status fmi2GetRealOutputDerivatives(fmi2Component c, const fmi2ValueReference vr[], size_t nvr,
                                        const fmi2Integer order[], fmi2Real value[]) {
    BEGIN(fmi2GetRealOutputDerivatives);
    return has_none(m, "time derivatives of outputs", nvr);
}

/* fmi2Discard is the standard's answer for a status that is not available. */
static fmi2Status unavailable(Instance *m, fmi2StatusKind kind) {
    return iec_report(m, fmi2Discard, "the status of kind %d is not available.", (int)kind);
}

fmi2Status fmi2GetRealStatus(fmi2Component c, const fmi2StatusKind s, fmi2Real *value) {
    BEGIN(fmi2GetRealStatus);
    REQUIRE(value);
    if (s != fmi2LastSuccessfulTime) return unavailable(m, s);
    *value = m->position.time;
    return fmi2OK;
}

fmi2Status fmi2GetBooleanStatus(fmi2Component c, const fmi2StatusKind s, fmi2Boolean *value) {
    BEGIN(fmi2GetBooleanStatus);
    REQUIRE(value);
    if (s != fmi2Terminated) return unavailable(m, s);
    *value = fmi2False;
    return fmi2OK;
}

fmi2Status fmi2GetStatus(fmi2Component c, const fmi2StatusKind s, fmi2Status *value) {
    BEGIN(fmi2GetStatus);
    return unavailable(m, s);
}

fmi2Status fmi2GetIntegerStatus(fmi2Component c, const fmi2StatusKind s, fmi2Integer *value) {
    BEGIN(fmi2GetIntegerStatus);
    return unavailable(m, s);
}

fmi2Status fmi2GetStringStatus(fmi2Component c, const fmi2StatusKind s, fmi2String *value) {
    BEGIN(fmi2GetStringStatus);
    return unavailable(m, s);
}
