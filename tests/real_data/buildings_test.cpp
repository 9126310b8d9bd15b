#include "tests/support/buildings.h"

#include <gtest/gtest.h>

#include "core/io/export/exports.h"
#include "core/math/pose.h"
#include "core/math/statistics.h"
#include "core/metrics/summary.h"
#include "core/metrics/verdict.h"
#include "core/run/keyframes/final_path.h"
#include "tests/support/experiments.h"
#include "tests/support/files.h"

namespace slamscope {
namespace {

struct BuildingTarget {
  const char* name;
  double rmse;                 ///< [m]
  double relations = 0;        ///< [m]
  double relations_angle = 0;  ///< [°]
};

std::string building_log(const std::string& name) { return test::real_data("buildings/" + name + ".log.gz"); }

TEST(RealBuildings, AreMappedWithNoFlags) {
  REQUIRE_REAL_DATA("buildings");
  for (const BuildingTarget& target : std::vector<BuildingTarget>{{"intel", 0.1, 0.02, 0.3},
                                                                  {"fr079", 0.1, 0.045, 0.54},
                                                                  {"csail", 0.2},
                                                                  {"aces", 0.1},
                                                                  {"killian", 0.8}}) {
    SCOPED_TRACE(target.name);
    const auto run = test::run_source(building_log(target.name));
    const test::BuildingErrors errors =
        test::building_errors(*run, test::real_data("buildings/references") / target.name);
    EXPECT_LE(errors.rmse, target.rmse);
    EXPECT_LE(errors.relations_distance.value_or(0), target.relations);
    EXPECT_LE(degrees(errors.relations_angle.value_or(0)), target.relations_angle);
    EXPECT_NE(diagnose(*run).verdict, Verdict::lost);
  }
}

TEST(RealBuildings, AMapThatWallsRuinIsLost) {
  REQUIRE_REAL_DATA("buildings");
  EXPECT_EQ(diagnose(*test::run_source(building_log("csail"), {{"sensor.kind", "wall"}})).verdict,
            Verdict::lost);
}

TEST(RealBuildings, ATagThatIsCarriedDoesNotDragTheScansAlong) {
  REQUIRE_REAL_DATA("robots");
  const auto run = test::run_source(test::real_data("robots/moving_tag"),
                                    {{"import.messages", test::real_data("bags/msg")}});
  EXPECT_NEAR(run->last.pose.x(), 6.7, 0.3);
}

TEST(RealBuildings, ARobotLocalizesOnItsOwnersMapAndOnItsOwn) {
  REQUIRE_REAL_DATA("robots");
  const std::string bag = test::real_data("robots/mouse_december");
  const auto on_owners =
      test::run_source(bag, {{"import.map", test::real_data("robots/mouse_december_map/after_kidnap.yaml")}});
  EXPECT_NE(diagnose(*on_owners).verdict, Verdict::lost);

  const test::ScratchFolder folder;
  const auto mapping = test::run_source(bag);
  export_run(*mapping, {}, folder.path());
  const auto on_own = test::run_source(bag, {{"import.map", folder / "map.yaml"}});
  const std::vector<Pose> path = final_path(*mapping);
  Moments gaps;
  for (const Anchor& anchor : on_own->anchors)
    gaps.add((on_own->frames[anchor.frame].pose - path[anchor.frame]).head<2>().norm());
  EXPECT_LT(gaps.rms().value(), 0.08);
}

}  // namespace
}  // namespace slamscope
