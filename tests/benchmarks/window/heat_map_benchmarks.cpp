#include <QImage>
#include <memory>

#include <benchmark/benchmark.h>

#include "widgets/inspector/covariance_map.h"

namespace slamscope {
namespace {

/// What the GUI thread does for each new frame, with the whole matrix in a widget of the given side [px].
void heat_map_repaint(benchmark::State& state) {
  const Eigen::Index states = 3 + 2 * state.range(0);
  auto view = std::make_shared<CovarianceView>();
  view->matrix = Eigen::MatrixXf::Random(states, states);
  view->matrix.diagonal().setOnes();
  view->states.assign(states, {"x", "m"});
  view->landmark_of_state.assign(states, no_id);
  const auto side = static_cast<int>(state.range(1));
  CovarianceMap map;
  map.resize(side, side + 40);
  QImage picture(map.size(), QImage::Format_RGB32);
  while (state.KeepRunning()) {
    map.set_covariance(view);
    map.render(&picture);
  }
}

BENCHMARK(heat_map_repaint)
    ->ArgNames({"landmarks", "side"})
    ->ArgsProduct({{100, 1000, 3000}, {320, 900}})
    ->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace slamscope
