// A VPI module for Icarus that starts every register and memory at 0, as an FPGA does.

#include <vpi_user.h>

// Sets the unknown bits of a variable to 0.
static void clear_variable(vpiHandle variable) {
    s_vpi_value value = {.format = vpiVectorVal};
    vpi_get_value(variable, &value);
    int words = (vpi_get(vpiSize, variable) + 31) / 32, has_unknown = 0;
    for (s_vpi_vecval *word = value.value.vector; words > 0; words--, word++) {
        // A bit is x if it is set in both planes, and z if it is set only in bval.
        PLI_INT32 unknown = word->aval & word->bval;
        word->aval ^= unknown;
        word->bval ^= unknown;
        has_unknown |= unknown != 0;
    }
    if (has_unknown) vpi_put_value(variable, &value, NULL, vpiNoDelay);
}

static void for_each(int type, vpiHandle parent, void (*action)(vpiHandle)) {
    vpiHandle items = vpi_iterate(type, parent), item;
    while (items && (item = vpi_scan(items))) action(item);
}

static void clear_word(vpiHandle word) {
    s_vpi_value value = {.format = vpiObjTypeVal};
    vpi_get_value(word, &value);
    if (value.format != vpiRealVal && value.format != vpiStringVal) clear_variable(word);
}

static void clear_memory(vpiHandle memory) {
    if (vpi_get(vpiType, memory) == vpiMemory) for_each(vpiMemoryWord, memory, clear_word);
}

static void clear_integer(vpiHandle variable) {
    if (vpi_get(vpiType, variable) == vpiIntegerVar) clear_variable(variable);
}

static void clear_scope(vpiHandle scope) {
    int type = vpi_get(vpiType, scope);
    if (type == vpiTask || type == vpiFunction) return;
    for_each(vpiReg, scope, clear_variable);
    for_each(vpiVariables, scope, clear_integer);
    for_each(vpiMemory, scope, clear_memory);
    for_each(vpiInternalScope, scope, clear_scope);
}

static PLI_INT32 clear_design(p_cb_data data) {
    (void)data;
    for_each(vpiModule, NULL, clear_scope);
    return 0;
}

// Waits for the end of time 0. By then the initial values are set, and each `always @*` is waiting
// for its inputs, so it sees them change to 0.
static PLI_INT32 at_start(p_cb_data data) {
    (void)data;
    s_vpi_time now = {.type = vpiSimTime};
    s_cb_data callback = {.reason = cbReadWriteSynch, .cb_rtn = clear_design, .time = &now};
    vpi_register_cb(&callback);
    return 0;
}

static void register_callback(void) {
    s_cb_data callback = {.reason = cbStartOfSimulation, .cb_rtn = at_start};
    vpi_register_cb(&callback);
}

void (*vlog_startup_routines[])(void) = {register_callback, NULL};
