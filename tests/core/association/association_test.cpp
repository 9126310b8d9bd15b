#include <functional>
#include <random>
#include <set>

#include <gtest/gtest.h>

#include "core/association/matchers.h"
#include "core/run/stepper.h"
#include "tests/support/experiments.h"

namespace slamscope {
namespace {

using test::experiment_of;
using test::scripted_log;

const Assignments exact_motion = {{"motion.sigma_distance", "0"}, {"motion.sigma_turn", "0"}};

std::vector<Decision> last_decisions(const Log& log, const Assignments& flags) {
  const auto run = compute_run(experiment_of(log, overlay(exact_motion, flags)));
  const auto decisions = run->decisions_at(run->frames.size() - 1);
  return {decisions.begin(), decisions.end()};
}

TEST(Association, LandmarkBehindTheRobotIsMatched) {
  for (const char* method : {"nearest", "hungarian", "jcbb"}) {
    EXPECT_EQ(last_decisions(scripted_log({{{{3, pi - 0.005, 0}}}, {{{3, -pi + 0.005, 0}}}}),
                             {{"association.method", method}})[0]
                  .outcome,
              Outcome::matched);
  }
}

TEST(Association, BetweenTheTwoGatesASightingIsDiscarded) {
  // S is 2·0.1² in range, and the gates are χ² 9.21 and 23.0: 0.43 m and 0.68 m.
  const auto outcome_at = [](double range) {
    return last_decisions(scripted_log({{{{3, 0, 0}}}, {{{range, 0, 0}}}}), {})[0].outcome;
  };
  EXPECT_EQ(outcome_at(3.42), Outcome::matched);
  EXPECT_EQ(outcome_at(3.44), Outcome::discarded);
  EXPECT_EQ(outcome_at(3.67), Outcome::discarded);
  EXPECT_EQ(outcome_at(3.69), Outcome::fresh);
}

TEST(Association, NoTwoSightingsTakeOneLandmark) {
  for (const char* method : {"nearest", "hungarian", "jcbb"}) {
    const auto decisions = last_decisions(scripted_log({{{{3, 0, 0}}}, {{{3.2, 0, 0}}, {{3.05, 0, 0}}}}),
                                          {{"association.method", method}});
    EXPECT_EQ(decisions[0].outcome, Outcome::discarded) << method;
    EXPECT_EQ(decisions[1].outcome, Outcome::matched) << method;
  }
}

TEST(Association, KnownIdsHaveNoGateUnlessAsked) {
  const Log log = scripted_log({{{{3, 0, 0}, 5}}, {{{9, 0, 0}, 5}}});
  EXPECT_EQ(last_decisions(log, {})[0].outcome, Outcome::matched);
  EXPECT_EQ(last_decisions(log, {{"association.gate_known", "true"}})[0].reason, Reason::outside_gate);
}

TEST(Association, OnlyJcbbSeesThatAllSightingsShareOneShift) {
  // The robot is 0.7 m behind its estimate, so the first sighting lies nearer the second landmark than its
  // own.
  Log log = scripted_log({{{{3.7, 0, 0}, 1}, {{9.7, 0, 0}, 3}}});
  log.landmarks = {{1, {3, 0, 0}}, {2, {4, 0, 0}}, {3, {9, 0, 0}}};
  const Assignments lost = {{"filter.task", "localization"}, {"start.sigma_xy", "1"}};
  EXPECT_EQ(last_decisions(log, overlay(lost, {{"association.method", "hungarian"}}))[0].score, Score::wrong);
  for (const Decision& decision : last_decisions(log, overlay(lost, {{"association.method", "jcbb"}})))
    EXPECT_EQ(decision.score, Score::right);
}

TEST(Association, JcbbStillAnswersWhenItsSearchRunsOut) {
  std::vector<Sighting> ring;
  ring.reserve(150);
  for (int i = 0; i < 150; ++i) ring.push_back({{20, wrap(i * 2 * pi / 150), 0}});
  for (const Decision& decision : last_decisions(
           scripted_log({ring, ring}), {{"association.method", "jcbb"}, {"association.search_limit", "1"}})) {
    EXPECT_EQ(decision.outcome, Outcome::matched);
  }
}

TEST(Hungarian, FindsTheLeastTotalCostOfEveryAssignment) {
  constexpr double gate = 6;
  std::vector<LandmarkEntry> landmarks(5);
  for (int i = 0; i < 5; ++i) landmarks[i].id = i;
  std::mt19937 engine(1);
  for (int trial = 0; trial < 300; ++trial) {
    std::vector<Candidate> candidates;
    for (int cell = 0; cell < 25; ++cell) {
      if (engine() % 2 == 0)
        candidates.push_back({cell / 5, &landmarks[cell % 5], static_cast<double>(engine() % 600) / 100});
    }
    const std::function<double(int, unsigned)> least = [&](int sighting, unsigned taken) {
      if (sighting == 5) return 0.0;
      double best = gate + least(sighting + 1, taken);
      for (const Candidate& c : candidates) {
        const unsigned bit = 1U << c.landmark->id;
        if (c.sighting == sighting && (taken & bit) == 0)
          best = std::min(best, c.distance + least(sighting + 1, taken | bit));
      }
      return best;
    };
    double total = 5 * gate;
    std::set<int> used;
    for (const Candidate& chosen : match_hungarian(candidates, gate)) {
      total += chosen.distance - gate;
      EXPECT_TRUE(used.insert(chosen.landmark->id).second);
    }
    ASSERT_NEAR(total, least(0, 0), 1e-9);
  }
}

TEST(Candidates, TheCheapGatesNeverLoseAPairingInsideTheRealOne) {
  const Experiment experiment = experiment_of(
      "slam",
      {{"sim.report", "all"}, {"sensor.offset", "0.5"}, {"motion.sigma_turn", "3deg"}, {"sim.steps", "400"}});
  Stepper stepper(experiment);
  std::size_t found = 0;
  for (const Frame& frame : experiment.log->frames) {
    const Estimate& estimate = stepper.estimate();
    const SensorModel& sensor = *stepper.setup().parts.sensor;
    std::vector<Measurement> measurements;
    for (const Sighting& sighting : frame.sightings) measurements.push_back(sensor.measure(sighting));
    const Scene scene{estimate.state,  sensor,       estimate.book,
                      frame.sightings, measurements, stepper.setup().sensor_pose(estimate.state.pose())};
    std::size_t inside = 0;
    for (int i = 0; i < static_cast<int>(measurements.size()); ++i) {
      for (const LandmarkEntry& landmark : estimate.book.entries())
        inside += pairing(scene, i, landmark).distance <= 200 ? 1 : 0;
    }
    ASSERT_EQ(find_candidates(scene, 200).size(), inside);
    found += inside;
    stepper.step();
  }
  EXPECT_GT(found, 100U);
}

TEST(Management, ALandmarkThatIsNeverConfirmedIsDropped) {
  const Sighting tree{{3, 0, 0}};
  const auto run = compute_run(experiment_of(scripted_log({{tree, {{5, 1, 0}}}, {tree}, {tree}, {tree}}),
                                             {{"map.confirm", "3"}, {"map.patience", "2.5"}}));
  EXPECT_EQ(run->frames[1].landmarks, 0);
  EXPECT_EQ(run->frames[2].landmarks, 1);
  EXPECT_EQ(run->last.landmarks.size(), 1U);
}

Sighting wall_ahead(double from, double to) {
  return {{2, 0, 0}, no_id, Matrix2(1e-4 * Matrix2::Identity()), from, to};
}

TEST(Walls, CollinearStretchesStayApartUntilOneLineSpansBoth) {
  Log log = scripted_log({{wall_ahead(-4, -2)}, {wall_ahead(2, 4)}, {wall_ahead(-3, 3)}});
  log.sighting_kind = SightingKind::wall;
  const auto run = compute_run(experiment_of(log, exact_motion));
  EXPECT_EQ(run->frames[1].landmarks, 2);
  EXPECT_EQ(run->decisions_at(1)[0].reason, Reason::beyond_extent);
  ASSERT_EQ(run->last.landmarks.size(), 1U);
  EXPECT_NEAR((run->last.landmarks[0].extent->to - run->last.landmarks[0].extent->from).norm(), 8, 1e-6);
}

TEST(Walls, ALineThatContradictsTheFramesEarlierOnesIsDiscarded) {
  // Each line alone fits a robot that is uncertain by a metre, but they put it in two places.
  Sighting behind = wall_ahead(-1, 1);
  behind.value[1] = -pi;
  Log log = scripted_log({{wall_ahead(-1, 1), behind}});
  log.sighting_kind = SightingKind::wall;
  const Assignments room = {{"map.prior", "1 2.5 0 0 0; 2 2.5 180deg 0 0"}, {"start.sigma_xy", "1"}};
  EXPECT_EQ(last_decisions(log, room)[1].reason, Reason::jointly_incompatible);
  EXPECT_EQ(last_decisions(log, overlay(room, {{"association.recheck_walls", "false"}}))[1].outcome,
            Outcome::matched);
}

TEST(Walls, APriorWithZeroVarianceStaysPutAndCorrectsThePose) {
  Log log = scripted_log({{wall_ahead(-1, 1)}});
  log.sighting_kind = SightingKind::wall;
  const auto run = compute_run(experiment_of(log, {{"map.prior", "7 2.5 0 0 0"}, {"start.sigma_xy", "1"}}));
  EXPECT_EQ(run->last.landmarks.at(0).value, Vector3(2.5, 0, 0));
  EXPECT_NEAR(run->last.pose.x(), 0.5, 1e-3);
}

}  // namespace
}  // namespace slamscope
