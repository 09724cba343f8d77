// zerovar._core. The package around it turns the library's JSON into attributes.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <exception>
#include <limits>
#include <utility>

#include <zerovar/zerovar.hpp>

#include "conversions.hpp"
#include "model_text.hpp"

namespace zerovar::python {
namespace {

/// Runs `task` without the GIL. An exception from a signal's handler, as on Ctrl-C, stops the run
/// and is then raised.
template <class Task>
auto interruptibly(Options options, Task task) {
  std::exception_ptr signal;
  options.should_stop = [&] {
    const nb::gil_scoped_acquire gil;
    if (!signal && PyErr_CheckSignals() != 0) signal = std::make_exception_ptr(nb::python_error{});
    return signal != nullptr;
  };
  try {
    const nb::gil_scoped_release others_may_run;
    auto answer = task(options);
    if (!signal) return answer;
  } catch (...) {
    if (!signal) throw;
  }
  std::rethrow_exception(signal);
}

nb::bytes bytes_of(const std::vector<double>& values) {
  return nb::bytes{values.data(), values.size() * sizeof(double)};
}

using Pairs = std::vector<std::pair<std::string, std::string>>;

/// `source` is a path or a dict.
Model read(nb::handle source, std::vector<std::string> properties,
           std::optional<std::filesystem::path> properties_file,
           std::map<std::string, std::string> constants, const Pairs& question, nb::list warnings) {
  const ReadOptions options{.properties = std::move(properties),
                            .properties_file = std::move(properties_file).value_or(""),
                            .constants = std::move(constants),
                            .question = {question.begin(), question.end()},
                            .on_warning = [&](const std::string& warning) {
                              const nb::gil_scoped_acquire gil;
                              warnings.append(to_python(warning));
                            }};
  if (nb::isinstance<nb::dict>(source)) {
    const detail::TreeValue tables = tree_of(source, "problem", "problem");
    const nb::gil_scoped_release others_may_run;
    return detail::read_problem_tables(tables, {}, options);
  }
  const auto path = nb::cast<std::filesystem::path>(source);
  const nb::gil_scoped_release others_may_run;
  return read_model(path, options);
}

std::vector<Problem> all_problems(const Model& model) {
  std::vector<Problem> problems;
  for (const Query& query : model.queries) {
    if (!query.problem) throw InputError{query.refusal};
    problems.push_back(*query.problem);
  }
  return problems;
}

Result estimate_with(const Problem& problem, const Approximation* u, const nb::dict& given) {
  return interruptibly(options_of(given), [&](const Options& options) {
    if (u == nullptr) return estimate(problem, options);
    if (options.method == Method::control) return simulate_control(problem, *u, options);
    if (options.method == Method::importance) return simulate_importance(problem, *u, options);
    throw InputError{"with a u of your choice, the method must be 'control' or 'importance'"};
  });
}

Solution examine_with(const Approximation& u, std::uint64_t states, bool guarantees) {
  return interruptibly({}, [&](const Options& options) {
    return examine(
        u, {.states = states, .guarantees = guarantees, .should_stop = options.should_stop});
  });
}

nb::bytes evaluate_at(const Approximation& u,
                      const nb::ndarray<const double, nb::c_contig, nb::device::cpu>& states) {
  return bytes_of(interruptibly({}, [&](const Options& /*options*/) {
    std::vector<double> values;
    for (const std::optional<Number>& value : evaluate(u, {states.data(), states.size()}))
      values.push_back(value ? double{*value} : std::numeric_limits<double>::quiet_NaN());
    return values;
  }));
}

Study study_with(const Problem& problem, std::vector<std::uint64_t> resolutions,
                 std::vector<std::string> solvers, const std::vector<std::string>& methods,
                 std::optional<double> reference, const nb::dict& given) {
  Sweep sweep{std::move(resolutions), std::move(solvers), {}, reference};
  for (const std::string& name : methods) sweep.methods.push_back(method_of(name));
  return interruptibly(options_of(given),
                       [&](const Options& options) { return study(problem, sweep, options); });
}

/// Rows of the path's number, the time and the state; and whether they are complete.
std::pair<nb::bytes, bool> sample_rows(const Problem& problem, const nb::dict& given) {
  std::vector<double> rows;
  const Status status = interruptibly(options_of(given), [&](Options options) {
    options.should_stop = [&, is_interrupted = options.should_stop] {
      return rows.size() * sizeof(double) > options.memory_limit / 4 || is_interrupted();
    };
    return sample(problem, options, [&](const PathPoint& point) {
      rows.insert(rows.end(), {static_cast<double>(point.path), point.time});
      rows.insert(rows.end(), point.state.begin(), point.state.end());
    });
  });
  return {bytes_of(rows), status == Status::converged};
}

/// Rows of the state, u and its residual.
nb::bytes rows_of(const Solution& solution) {
  std::vector<double> rows;
  for (const auto& [state, u, residual] : solution.states) {
    rows.insert(rows.end(), state.begin(), state.end());
    rows.insert(rows.end(), {u, residual});
  }
  return bytes_of(rows);
}

template <class Answer>
nb::class_<Answer> add_answer(nb::module_& module, const char* name) {
  return nb::class_<Answer>(module, name)
      .def("text", [](const Answer& answer) { return to_python(to_text(answer)); })
      .def("json", [](const Answer& answer) { return to_json(std::span{&answer, 1}); })
      .def("html", [](const Answer& answer) { return to_python(to_html(std::span{&answer, 1})); });
}

void add_input_error(nb::module_& module) {
  const nb::object type = nb::steal(PyErr_NewExceptionWithDoc(
      "zerovar.InputError", "A fault in a model, a question or an option.", PyExc_ValueError,
      nullptr));
  module.attr("InputError") = type;
  nb::register_exception_translator(
      [](const std::exception_ptr& thrown, void* python_type) {
        try {
          std::rethrow_exception(thrown);
        } catch (const InputError& error) {
          PyErr_SetObject(static_cast<PyObject*>(python_type), to_python(error.what()).ptr());
        }
      },
      type.ptr());
}

void add_everything(nb::module_& module) {
  using namespace nb::literals;
  module.attr("version") = to_python(version());
  add_input_error(module);
  nb::class_<Problem>(module, "Problem", "A model and one question about it.")
      .def_prop_ro("name", [](const Problem& problem) { return to_python(problem.name()); })
      .def_prop_ro("question", [](const Problem& problem) { return to_python(problem.question()); })
      .def_prop_ro("variables", variable_names)
      .def("__repr__", [](const Problem& problem) {
        return to_python("<Problem " + problem.question() + ">");
      });
  nb::class_<Model>(module, "Model")
      .def("only_problem",
           [](const Model& model, const std::string& name) {
             return detail::only_problem_of(model, name);
           })
      .def("all_problems", all_problems);
  nb::class_<Approximation>(module, "Approximation")
      .def("examine", examine_with)
      .def("evaluate", evaluate_at);
  add_answer<Result>(module, "Result");
  add_answer<Solution>(module, "Solution").def("rows", rows_of);
  add_answer<Study>(module, "Study");

  module.def("read", read, "source"_a, "properties"_a, "properties_file"_a.none(), "constants"_a,
             "question"_a, "warnings"_a);
  module.def("estimate", estimate_with, "problem"_a, "u"_a.none(), "options"_a);
  module.def("solve", [](const Problem& problem, const nb::dict& given) {
    return interruptibly(options_of(given),
                         [&](const Options& options) { return solve(problem, options); });
  });
  module.def("study", study_with, "problem"_a, "resolutions"_a, "solvers"_a, "methods"_a,
             "reference"_a.none(), "options"_a);
  module.def("sample", sample_rows);
}

}  // namespace
}  // namespace zerovar::python

NB_MODULE(_core, module) { zerovar::python::add_everything(module); }
