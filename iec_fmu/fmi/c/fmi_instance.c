/* An instance's life, from fmi2Instantiate to fmi2FreeInstance. */
#include <math.h>
#include <string.h>

#include "instance.h"

const char *fmi2GetTypesPlatform(void) { return fmi2TypesPlatform; }

const char *fmi2GetVersion(void) { return fmi2Version; }

static void start_afresh(Instance *m) {
    for (unsigned i = 0; i < iec_model.knowns; i++) m->values[i] = iec_model.variables[i].start;
    m->position = (Position){.stop_time = DBL_MAX, .mode = INSTANTIATED};
    m->warned = (Warned){0};
    memset(m->breaches, 0, iec_model.limit_count * sizeof(Breach));
}

/* The instance, its arrays and its name are one allocation. */
static Instance *allocate(const Instance *draft) {
    size_t numbers = 4 * (size_t)iec_model.count, letters = strlen(draft->name) + 1;
    size_t tallies = iec_model.limit_count * sizeof(Breach);
    Instance *m = calloc(1, sizeof *m + numbers * sizeof(double) + tallies + letters);
    if (!m) return NULL;
    *m = *draft;
    m->values = (double *)(m + 1);
    m->point = m->values + iec_model.count;
    m->seed = m->point + iec_model.count;
    m->nearest = m->seed + iec_model.count;
    m->breaches = (Breach *)(m->values + numbers);
    m->name = memcpy(m->breaches + iec_model.limit_count, draft->name, letters);
    m->equations = new_work(iec_equations_work);
    m->saturation = new_work(iec_most_water_work);
    if (m->equations.reals && m->saturation.reals) return m;
    fmi2FreeInstance(m);
    return NULL;
}

fmi2Component fmi2Instantiate(fmi2String instanceName, fmi2Type fmuType, fmi2String fmuGUID,
                              fmi2String fmuResourceLocation,
                              const fmi2CallbackFunctions *functions, fmi2Boolean visible,
                              fmi2Boolean loggingOn) {
    if (!functions || !functions->logger) return NULL;
    Instance draft = {.name = instanceName ? instanceName : "?",
                      .call = "fmi2Instantiate",
                      .type = fmuType,
                      .logger = functions->logger,
                      .environment = functions->componentEnvironment,
                      .log_evaluations = loggingOn};
    Instance *m = NULL;
    if (!instanceName || !*instanceName)
        iec_report(&draft, fmi2Error, "the instance name is NULL or empty.");
    else if (!fmuGUID || strcmp(fmuGUID, iec_model.guid))
        iec_report(&draft, fmi2Error,
                   "wrong GUID %.100s: this binary has %s. Import the FMU again after each export.",
                   fmuGUID ? fmuGUID : "NULL", iec_model.guid);
    else if (fmuType != fmi2ModelExchange && fmuType != fmi2CoSimulation)
        iec_report(&draft, fmi2Error, "the FMU type %d is unknown.", (int)fmuType);
    else if (!(m = allocate(&draft)))
        iec_report(&draft, fmi2Error, "out of memory.");
    else
        start_afresh(m);
    return m;
}

void fmi2FreeInstance(fmi2Component c) {
    Instance *m = c;
    if (!m) return;
    free(m->equations.reals);
    free(m->derivatives.reals);
    free(m->saturation.reals);
    free(m);
}

fmi2Status fmi2SetDebugLogging(fmi2Component c, fmi2Boolean loggingOn, size_t nCategories,
                               const fmi2String categories[]) {
    BEGIN(fmi2SetDebugLogging);
    fmi2Status status = fmi2OK;
    if (nCategories == 0) m->log_evaluations = loggingOn;
    for (size_t i = 0; i < nCategories; i++) {
        REQUIRE(categories);
        REQUIRE(categories[i]);
        if (!strcmp(categories[i], "logEvaluations") || !strcmp(categories[i], "logAll"))
            m->log_evaluations = loggingOn;
        else if (strncmp(categories[i], "logStatus", strlen("logStatus")))
            status = iec_report(m, fmi2Warning, "there is no log category %.100s.", categories[i]);
    }
    return status;
}

/* A steady model has no use for a tolerance. */
fmi2Status fmi2SetupExperiment(fmi2Component c, fmi2Boolean toleranceDefined, fmi2Real tolerance,
                               fmi2Real startTime, fmi2Boolean stopTimeDefined,
                               fmi2Real stopTime) {
    BEGIN(fmi2SetupExperiment);
    if (!(fabs(startTime) <= DBL_MAX))
        return iec_report(m, fmi2Error, "the start time is not finite.");
    if (stopTimeDefined && !(stopTime >= startTime))
        return iec_report(m, fmi2Error, "the stop time, %g s, is not after the start time, %g s.",
                          stopTime, startTime);
    m->position.time = m->position.start_time = m->position.accepted_time = startTime;
    m->position.stop_time = stopTimeDefined ? stopTime : DBL_MAX;
    m->position.started = false;
    return fmi2OK;
}

fmi2Status fmi2EnterInitializationMode(fmi2Component c) {
    BEGIN(fmi2EnterInitializationMode);
    m->position.mode = INITIALISING;
    return fmi2OK;
}

/* Nothing is evaluated yet: some importers set parameters and inputs only after this call. */
fmi2Status fmi2ExitInitializationMode(fmi2Component c) {
    BEGIN(fmi2ExitInitializationMode);
    m->position.mode = is_exchange(m) ? EVENT : STEPPING;
    return fmi2OK;
}

fmi2Status fmi2Terminate(fmi2Component c) {
    BEGIN(fmi2Terminate);
    iec_sum_up_limits(m);
    m->position.mode = TERMINATED;
    return fmi2OK;
}

fmi2Status fmi2Reset(fmi2Component c) {
    BEGIN(fmi2Reset);
    start_afresh(m);
    return fmi2OK;
}
