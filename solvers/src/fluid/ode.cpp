#include "fluid/ode.hpp"

#include <boost/numeric/odeint/stepper/generation.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta_dopri5.hpp>
#include <cvode/cvode.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunmatrix/sunmatrix_dense.h>

#include <exception>
#include <memory>
#include <type_traits>

#include "budget.hpp"

namespace zerovar::detail {
namespace {

constexpr double kOdeTolerance = 1e-6;

SolverFailure blow_up() { return SolverFailure{"its differential equations blow up"}; }

/// Appends to `solution` until it has all the times, or the steps become too short.
void integrate_explicitly(const Derivative& derivative, std::span<const double> times,
                          std::vector<Vector>& solution) {
  namespace odeint = boost::numeric::odeint;
  using State = std::vector<double>;
  constexpr int kMostSteps = 1000;
  const auto size = solution.back().size();
  const auto system = [&](const State& y, State& change, double time) {
    Vector::Map(change.data(), size) = derivative(time, Vector::Map(y.data(), size));
  };
  auto stepper =
      odeint::make_controlled<odeint::runge_kutta_dopri5<State>>(kOdeTolerance, kOdeTolerance);
  State y(solution.back().begin(), solution.back().end());
  double time = times.front();
  double step = (times[1] - time) / 16;
  for (int steps = 0; solution.size() < times.size() && steps < kMostSteps;) {
    const double goal = times[solution.size()];
    const bool is_last = time + step >= goal;
    double taken = is_last ? goal - time : step;
    const bool is_taken = stepper.try_step(system, y, time, taken) == odeint::success;
    if (!Vector::Map(y.data(), size).allFinite()) return;
    if (is_taken && is_last) {
      solution.emplace_back(Vector::Map(y.data(), size));
      time = goal;
    } else {
      step = taken;
      ++steps;
    }
  }
}

class StiffIntegrator {
 public:
  StiffIntegrator(const Derivative& derivative, Vector start, double time)
      : derivative_(&derivative),
        y_(std::move(start)),
        context_(make_context(), [](SUNContext context) { SUNContext_Free(&context); }),
        vector_(N_VMake_Serial(y_.size(), y_.data(), context_.get()), N_VDestroy),
        jacobian_(SUNDenseMatrix(y_.size(), y_.size(), context_.get()), SUNMatDestroy),
        linear_(SUNLinSol_Dense(vector_.get(), jacobian_.get(), context_.get()),
                [](SUNLinearSolver solver) { SUNLinSolFree(solver); }),
        cvode_(CVodeCreate(CV_BDF, context_.get()), [](void* memory) { CVodeFree(&memory); }) {
#if SUNDIALS_VERSION_MAJOR < 7
    CVodeSetErrFile(cvode_.get(), nullptr);  // The library never prints.
#else
    SUNContext_ClearErrHandlers(context_.get());
#endif
    check(CVodeInit(cvode_.get(), right_side, time, vector_.get()));
    check(CVodeSetUserData(cvode_.get(), this));
    check(CVodeSStolerances(cvode_.get(), kOdeTolerance, kOdeTolerance));
    check(CVodeSetLinearSolver(cvode_.get(), linear_.get(), jacobian_.get()));
    check(CVodeSetMaxNumSteps(cvode_.get(), 5000));
  }

  const Vector& at(double time) {
    double reached = 0;
    check(CVode(cvode_.get(), time, vector_.get(), &reached, CV_NORMAL));
    return y_;
  }

 private:
  template <class Handle>
  using Owner = std::unique_ptr<std::remove_pointer_t<Handle>, void (*)(Handle)>;

  static SUNContext make_context() {
    SUNContext context = nullptr;
    SUNContext_Create({}, &context);
    return context;
  }

  /// No exception may pass through C.
  static int right_side(double time, N_Vector y, N_Vector change, void* data) noexcept {
    auto* self = static_cast<StiffIntegrator*>(data);
    try {
      auto result = Vector::Map(N_VGetArrayPointer(change), self->y_.size());
      result = (*self->derivative_)(time, Vector::Map(N_VGetArrayPointer(y), self->y_.size()));
      return result.allFinite() ? 0 : 1;
    } catch (...) {
      self->failure_ = std::current_exception();
      return -1;
    }
  }

  void check(int status) const {
    if (failure_) std::rethrow_exception(failure_);
    if (status < 0) throw blow_up();
  }

  const Derivative* derivative_;
  Vector y_;
  std::exception_ptr failure_;
  Owner<SUNContext> context_;
  Owner<N_Vector> vector_;
  Owner<SUNMatrix> jacobian_;
  Owner<SUNLinearSolver> linear_;
  Owner<void*> cvode_;
};

}  // namespace

std::vector<Vector> integrate(const Derivative& derivative, const Vector& start,
                              std::span<const double> times) {
  constexpr Eigen::Index kLargestStiffSystem = 1000;
  std::vector<Vector> solution{start};
  integrate_explicitly(derivative, times, solution);
  if (solution.size() == times.size()) return solution;
  if (start.size() > kLargestStiffSystem)
    throw SolverFailure{"its differential equations are too stiff for so many variables"};
  StiffIntegrator stiff{derivative, solution.back(), times[solution.size() - 1]};
  while (solution.size() < times.size()) solution.push_back(stiff.at(times[solution.size()]));
  return solution;
}

}  // namespace zerovar::detail
