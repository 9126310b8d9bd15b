#include <mrpt/obs/CActionCollection.h>
#include <mrpt/obs/CActionRobotMovement2D.h>
#include <mrpt/obs/CObservationBearingRange.h>
#include <mrpt/obs/CSensoryFrame.h>
#include <mrpt/slam/CRangeBearingKFSLAM2D.h>

#include "tests/benchmarks/ring_drive.h"

namespace slamscope::bench {
namespace {

void feed(mrpt::slam::CRangeBearingKFSLAM2D& filter, const Frame& frame) {
  mrpt::obs::CActionRobotMovement2D movement;
  movement.computeFromOdometry({frame.control->value[0], 0, frame.control->value[1]}, {});
  auto actions = mrpt::obs::CActionCollection::Create();
  actions->insert(movement);

  auto observation = mrpt::obs::CObservationBearingRange::Create();
  observation->maxSensorDistance = 1e6;
  observation->fieldOfView_yaw = 2 * pi;
  for (const Sighting& sighting : frame.sightings) {
    auto& reading = observation->sensedData.emplace_back();
    reading.range = static_cast<float>(sighting.value[0]);
    reading.yaw = static_cast<float>(sighting.value[1]);
    reading.pitch = 0;
    reading.landmarkID = sighting.id;
  }
  auto observations = mrpt::obs::CSensoryFrame::Create();
  observations->insert(observation);
  filter.processActionObservation(actions, observations);
}

/// The frames of step/scattered, through MRPT's filter with its default options.
void mrpt_step(benchmark::State& state) {
  const Experiment drive =
      ring_drive(static_cast<int>(state.range(0)), false, static_cast<int>(state.max_iterations));
  mrpt::slam::CRangeBearingKFSLAM2D filter;
  filter.options.create_simplemap = false;
  auto frame = drive.log->frames.begin();
  for (int i = 0; i < ring_build_up; ++i) feed(filter, *frame++);
  time_against_bare_update(state, [&] { feed(filter, *frame++); });
  if (static_cast<std::int64_t>(filter.getNumberOfLandmarksInTheMap()) != state.range(0))
    state.SkipWithError("MRPT's map has the wrong size");
}

BENCHMARK(mrpt_step)->Arg(25)->Arg(100)->Arg(300)->Arg(1000)->Iterations(5)->Unit(benchmark::kMicrosecond);

}  // namespace
}  // namespace slamscope::bench
