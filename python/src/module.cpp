// hunch._core: its requests, and the way of our errors into Python.
#include "module.hpp"

#include "arrays.hpp"
#include "descriptor.hpp"
#include "hunch/core/errors.hpp"
#include "hunch/io/text/numbers.hpp"
#include "keywords.hpp"

namespace hunch::driver {
namespace {

void raise_as(const char* type, const std::exception& error) {
  const nb::object made = nb::module_::import_("hunch._errors")
                              .attr("from_library")(type, detail::printable(error.what()));
  PyErr_SetObject(made.type().ptr(), made.ptr());
}

void translate(const std::exception_ptr& thrown, void* /*payload*/) {
  try {
    std::rethrow_exception(thrown);
  } catch (const UsageError& error) {
    raise_as("UsageError", error);
  } catch (const InputError& error) {
    raise_as("InputError", error);
  } catch (const OutputError& error) {
    raise_as("OutputError", error);
  } catch (const Error& error) {
    raise_as("Error", error);
  }
}

// Text comes as bytes, since a path need not be UTF-8.
Scalar scalar_of(nb::handle value) {
  if (nb::isinstance<nb::bytes>(value)) return std::string(view_of(nb::borrow<nb::bytes>(value)));
  if (nb::isinstance<nb::bool_>(value)) return nb::cast<bool>(value);
  std::uint64_t count = 0;
  if (nb::isinstance<nb::int_>(value) && nb::try_cast(value, count)) return count;
  const double number = PyFloat_AsDouble(value.ptr());
  if (PyErr_Occurred() != nullptr) throw nb::python_error();
  return number;
}

Request make_request(const std::string& command, const std::string& kernel, const nb::bytes& graph,
                     const nb::dict& given) {
  Given keywords;
  for (const auto [keyword, values] : given) {
    Scalars& taken = keywords[nb::cast<std::string>(keyword)];
    for (const nb::handle value : values) taken.push_back(scalar_of(value));
  }
  return request_of(command, kernel, std::string(view_of(graph)), keywords);
}

}  // namespace
}  // namespace hunch::driver

NB_MODULE(_core, module) {
  using namespace hunch::driver;
  // Threads and tracebacks may hold a graph until the process ends.
  nanobind::set_leak_warnings(false);
  nanobind::register_exception_translator(translate);
  module.attr("version") = HUNCH_VERSION;
  nanobind::class_<Request>(module, "Request").def_prop_ro("threads", [](const Request& request) {
    return request.read.threads;
  });
  module.def("request", make_request);
  module.def("inputs", inputs_of);
  module.def("reads_weights",
             [](const std::string& kernel) { return find_kernel(kernel).needs.weighted; });
  module.def("weighs_on_request",
             [](const std::string& kernel) { return find_kernel(kernel).weighs_on_request; });
  module.def("spellings", spellings);
  define_graphs(module);
  define_tasks(module);
  define_frames(module);
  define_networkx(module);
}
