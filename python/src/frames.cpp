// Data frames for Python: a file's rule for their columns, and tables in Arrow's memory.
#include <memory>
#include <string>
#include <vector>

#include "arrays.hpp"
#include "arrow/table.hpp"
#include "hunch/io/formats/edge_columns.hpp"
#include "module.hpp"
#include "worker.hpp"

namespace hunch::driver {
namespace {

nb::object column_or_none(std::size_t column) {
  return column == detail::no_column ? nb::none() : nb::cast(column);
}

// `row` stands for the rows: it has a number in each column of numbers.
nb::tuple edge_columns(const detail::Words& headings, const detail::Words& row,
                       const std::string& weight, std::optional<bool> weighted) {
  detail::Table table;
  table.separator = ',';
  table.header = {.fields = headings};
  table.rows.push_back({.fields = row});
  table.width = headings.size();
  table.first_column = headings.size() > 2 && headings[0] == "Unnamed: 0" ? 1 : 0;
  table.keys = detail::column_keys(headings);
  table.ends = detail::find_ends(table.keys);
  const ReadOptions options{.weighted = weighted, .weight = weight};
  detail::Notes notes;
  const detail::RowLayout layout = detail::EdgeColumns::find("the frame", table, options, notes);
  return nb::make_tuple(layout.source, layout.target, column_or_none(layout.weight),
                        table.ends.trust == detail::EndColumns::Trust::sure);
}

// Whether the headings name both ends plainly enough to be found among any others.
bool names_ends(const detail::Words& headings) {
  return detail::find_ends(detail::column_keys(headings)).trust >=
         detail::EndColumns::Trust::perhaps_names;
}

void* content_of(const nb::handle& capsule, const char* name) {
  void* const content = PyCapsule_GetPointer(capsule.ptr(), name);
  if (content == nullptr) throw nb::python_error();
  return content;
}

void take_stream(arrow::Table& table, const nb::handle& capsule) {
  auto& stream = *static_cast<arrow::Stream*>(content_of(capsule, "arrow_array_stream"));
  // The producer may run a query, on threads that need the GIL.
  if (const auto error = on_worker([&] { return table.take(stream); }))
    throw InputError("the table cannot be read: " + *error);
}

Graph graph_of_table(const arrow::Table& table, std::size_t source, std::size_t target,
                     std::optional<std::size_t> weight, bool weighted,
                     const std::vector<nb::bytes>& vertices, bool directed, int threads,
                     const detail::Notes& notes) {
  arrow::EdgeRequest request{.source = source,
                             .target = target,
                             .weight = weight,
                             .weighted = weighted || weight,
                             .parts = {.directed = directed, .notes = notes},
                             .threads = threads};
  for (const nb::bytes& name : vertices) request.vertices.emplace_back(view_of(name));
  return on_worker([&] { return table.graph(request); });
}

}  // namespace

void define_frames(nb::module_& module) {
  module.def("edge_columns", edge_columns, nb::arg(), nb::arg(), nb::arg(), nb::arg().none());
  module.def("names_ends", names_ends);
  nb::class_<arrow::Table>(module, "ArrowTable")
      .def(nb::init<>())
      .def("take_stream", take_stream)
      .def("take_batch",
           [](arrow::Table& table, const nb::handle& schema, const nb::handle& batch) {
             table.take(*static_cast<arrow::Schema*>(content_of(schema, "arrow_schema")),
                        *static_cast<arrow::Chunk*>(content_of(batch, "arrow_array")));
           })
      .def_prop_ro("has_rows", &arrow::Table::has_rows)
      .def("columns",
           [](const arrow::Table& table) {
             constexpr std::array kinds{"other", "number", "number", "text"};
             nb::list columns;
             for (std::size_t column = 0; column < table.width(); ++column) {
               const auto kind = static_cast<std::size_t>(arrow::kind_of(table.field(column)));
               columns.append(nb::make_tuple(to_text(table.heading(column)), kinds.at(kind)));
             }
             return columns;
           })
      .def("distinct",
           [](const arrow::Table& table, std::size_t column, std::size_t most) {
             nb::list texts;
             for (const std::string& text : table.distinct(column, most))
               texts.append(to_text(text));
             return texts;
           })
      .def("graph", graph_of_table, nb::arg(), nb::arg(), nb::arg().none(), nb::arg(), nb::arg(),
           nb::arg(), nb::arg(), nb::arg());
}

}  // namespace hunch::driver
