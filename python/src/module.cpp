// hunch._core: its requests, and the way of our errors into Python.
#include "module.hpp"

#include "arrays.hpp"
#include "hunch/core/errors.hpp"
#include "hunch/io/text/numbers.hpp"
#include "keywords.hpp"

namespace binding {
namespace {

void raise_as(const char* type, const std::exception& error) {
  const nb::object made = nb::module_::import_("hunch._errors")
                              .attr("from_library")(type, hunch::detail::printable(error.what()));
  PyErr_SetObject(made.type().ptr(), made.ptr());
}

void translate(const std::exception_ptr& thrown, void* /*payload*/) {
  try {
    std::rethrow_exception(thrown);
  } catch (const hunch::UsageError& error) {
    raise_as("UsageError", error);
  } catch (const hunch::InputError& error) {
    raise_as("InputError", error);
  } catch (const hunch::OutputError& error) {
    raise_as("OutputError", error);
  } catch (const hunch::Error& error) {
    raise_as("Error", error);
  }
}

// Words come as bytes, since a path need not be UTF-8.
cli::Request make_request(const std::string& command, const std::string& kernel,
                          const nb::bytes& graph,
                          const std::map<std::string, std::vector<nb::bytes>>& given) {
  Keywords keywords;
  for (const auto& [keyword, words] : given) {
    std::vector<std::string>& taken = keywords[keyword];
    for (const nb::bytes& word : words) taken.emplace_back(view_of(word));
  }
  return request_of(command, kernel, std::string(view_of(graph)), keywords);
}

}  // namespace
}  // namespace binding

NB_MODULE(_core, module) {
  using cli::Request;
  // Threads and tracebacks may hold a graph until the process ends.
  nanobind::set_leak_warnings(false);
  nanobind::register_exception_translator(binding::translate);
  module.attr("version") = HUNCH_VERSION;
  nanobind::class_<Request>(module, "Request").def_prop_ro("threads", [](const Request& request) {
    return request.read.threads;
  });
  module.def("request", binding::make_request);
  module.def("spellings", binding::spellings);
  binding::define_graphs(module);
  binding::define_tasks(module);
}
