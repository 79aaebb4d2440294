// MATLAB's calllib for Octave, as a MEX function over libffi. loadlibrary.m fills the global
// variable that it reads. It is as strict as MATLAB is known to be:
// - it returns the return value, then every pointer argument, the handle and const ones included;
// - arrays come back as copies, and integers as doubles;
// - text must be a char vector, and the handle a lib.pointer.
#include <dlfcn.h>
#include <ffi.h>
#include <mex.h>

#include <cstdint>
#include <string>
#include <vector>

namespace {

void require(bool holds, const std::string &message) {
    if (!holds) mexErrMsgIdAndTxt("MATLAB:calllib", "%s", message.c_str());
}

std::string text(const mxArray *array) {
    require(array && mxIsChar(array) && mxGetM(array) <= 1, "text must be a char vector");
    return mxArrayToString(array);
}

mxArray *evaluate(const char *function, std::vector<const mxArray *> inputs) {
    mxArray *result = nullptr;
    mexCallMATLAB(1, &result, int(inputs.size()), const_cast<mxArray **>(inputs.data()), function);
    return result;
}

// One argument or result, in the form that C sees.
struct Slot {
    std::string type, letters;
    std::vector<double> reals;
    std::vector<int> integers;
    const mxArray *given = nullptr;
    union {
        double real;
        int integer;
        void *address;
        ffi_arg widest;
    } value{};

    bool is_pointer() const { return type.back() == '*'; }

    ffi_type *layout() const {
        if (is_pointer()) return &ffi_type_pointer;
        return type == "int" ? &ffi_type_sint : type == "void" ? &ffi_type_void : &ffi_type_double;
    }

    void take(const mxArray *array) {
        given = array;
        if (type == "char*") {
            letters = text(array);
            value.address = letters.data();
        } else if (type == "void*") {
            value.address = *static_cast<void **>(mxGetData(evaluate("pointer_address", {array})));
        } else {
            require(mxIsDouble(array) && !mxIsComplex(array), "a " + type + " must be real");
            reals.assign(mxGetPr(array), mxGetPr(array) + mxGetNumberOfElements(array));
            require(is_pointer() || reals.size() == 1, "a " + type + " must be scalar");
            if (type[0] == 'i') integers.assign(reals.begin(), reals.end());
            if (type == "int") value.integer = integers[0];
            if (type == "double") value.real = reals[0];
            if (type == "int*") value.address = integers.data();
            if (type == "double*") value.address = reals.data();
        }
    }

    mxArray *give() {
        if (type == "int") return mxCreateDoubleScalar(int(value.widest));
        if (type == "char*") return mxCreateString(static_cast<const char *>(value.address));
        if (!given) {
            mxArray *address = mxCreateNumericMatrix(1, 1, mxUINT64_CLASS, mxREAL);
            *static_cast<void **>(mxGetData(address)) = value.address;
            return evaluate("make_pointer", {address});
        }
        if (type == "void*") return evaluate("deal", {given});
        if (type == "int*") reals.assign(integers.begin(), integers.end());
        mxArray *copy = mxCreateDoubleMatrix(mxGetM(given), mxGetN(given), mxREAL);
        std::copy(reals.begin(), reals.end(), mxGetPr(copy));
        return copy;
    }
};

} // namespace

void mexFunction(int wanted, mxArray *outputs[], int count, const mxArray *inputs[]) {
    const mxArray *library = mexGetVariablePtr("global", "loaded_library");
    require(library && mxIsStruct(library) && count >= 2 &&
                text(mxGetField(library, 0, "alias")) == text(inputs[0]),
            "the library is not loaded");
    const std::string name = text(inputs[1]);
    const mxArray *types = mxGetField(mxGetField(library, 0, "functions"), 0, name.c_str());
    require(types && int(mxGetNumberOfElements(types)) == count - 1, "no such signature: " + name);

    std::vector<Slot> slots(count - 1);
    std::vector<ffi_type *> layouts;
    std::vector<void *> values;
    for (int i = 0; i < count - 1; ++i) {
        slots[i].type = text(mxGetCell(types, i));
        if (i > 0) slots[i].take(inputs[i + 1]);
        layouts.push_back(slots[i].layout());
        values.push_back(&slots[i].value);
    }
    void *function = dlsym(dlopen(text(mxGetField(library, 0, "file")).c_str(), RTLD_NOW), name.c_str());
    require(function, "the library lacks " + name);
    ffi_cif call;
    ffi_prep_cif(&call, FFI_DEFAULT_ABI, count - 2, layouts[0], layouts.data() + 1);
    ffi_call(&call, FFI_FN(function), values[0], values.data() + 1);

    int filled = 0;
    for (Slot &slot : slots)
        if (filled < std::max(wanted, 1) && (slot.is_pointer() || (!slot.given && slot.type != "void")))
            outputs[filled++] = slot.give();
    require(filled >= wanted, "too many outputs of " + name);
}
