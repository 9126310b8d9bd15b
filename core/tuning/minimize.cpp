#include "core/tuning/minimize.h"

#include <memory>
#include <stdexcept>

#include <nlopt.h>

namespace slamscope {

void minimize(const std::function<double(std::span<const double>)>& cost, Search search) {
  const std::unique_ptr<nlopt_opt_s, decltype(&nlopt_destroy)> optimizer(
      nlopt_create(NLOPT_LN_BOBYQA, search.start.size()), nlopt_destroy);
  struct Call {
    const std::function<double(std::span<const double>)>& cost;
    nlopt_opt optimizer;
    std::exception_ptr thrown;
  } call{cost, optimizer.get(), nullptr};
  const nlopt_func evaluate = [](unsigned size, const double* point, double* /*gradient*/, void* data) {
    Call& current = *static_cast<Call*>(data);
    try {
      return current.cost({point, size});
    } catch (...) {  // must not unwind through C
      current.thrown = std::current_exception();
      nlopt_force_stop(current.optimizer);
      return 0.0;
    }
  };

  std::vector<double> low;
  std::vector<double> high;
  for (const Range& range : search.bounds) {
    low.push_back(range.low);
    high.push_back(range.high);
  }
  nlopt_set_min_objective(optimizer.get(), evaluate, &call);
  nlopt_set_lower_bounds(optimizer.get(), low.data());
  nlopt_set_upper_bounds(optimizer.get(), high.data());
  nlopt_set_initial_step1(optimizer.get(), search.first_step);
  nlopt_set_xtol_abs1(optimizer.get(), search.last_step);
  nlopt_set_maxeval(optimizer.get(), search.most_evaluations);
  double least = 0;
  const nlopt_result result = nlopt_optimize(optimizer.get(), search.start.data(), &least);
  if (call.thrown) std::rethrow_exception(call.thrown);
  if (result == NLOPT_INVALID_ARGS) throw std::invalid_argument("the search starts outside its bounds");
}

}  // namespace slamscope
