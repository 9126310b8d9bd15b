#pragma once

#include "core/signals/plot_spec.h"
#include "core/signals/signals.h"
#include "widgets/plots/run_plots.h"

namespace slamscope {

/// What some plots show. It takes passes over a run, so a worker makes it. Immutable.
struct SignalData {
  struct Curve {
    std::shared_ptr<const Signal> signal;
    std::vector<double> against = {};
    bool is_pinned = false;
  };
  struct Plot {
    PlotSpec spec;
    SignalInfo across = {};
    std::vector<Curve> curves = {};
  };

  std::vector<Plot> plots;
};

/// `pinned` may be null.
[[nodiscard]] std::shared_ptr<const SignalData> read_signal_data(const std::vector<PlotSpec>& plots,
                                                                 const Run& run, const Run* pinned,
                                                                 const Progress& progress);
/// A plot has a panel, and so an axis, for each unit among its signals.
[[nodiscard]] PlotContent signal_plots(const std::shared_ptr<const SignalData>& data,
                                       const QString& pinned_name);

/// For a run with no truth: each kind of innovation in its ±3σ band. No panels if nothing was matched.
[[nodiscard]] PlotContent innovation_plots(const Run& run, const Run* pinned, const QString& pinned_name);

}  // namespace slamscope
