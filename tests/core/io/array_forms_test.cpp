#include "tests/core/io/reading.h"
#include "tests/support/experiments.h"

namespace slamscope::test {
namespace {

// These were saved by SciPy, h5py and NumPy, which write what matio's own writer never does.
TEST(ArrayForms, EachGivesWhatVersionFiveDoes) {
  const std::filesystem::path folder = "tests/fixtures/arrays";
  for (const char* name : {"struct.mat", "v4.mat", "v73.mat", "rec.npz"})
    EXPECT_EQ(run_source(folder / name)->last.pose, run_source(folder / "v5.mat")->last.pose) << name;
  EXPECT_EQ(open_log(folder / "mat_sparse_r.mat").frames[1].sightings.at(0).value.x(), 3);
}

}  // namespace
}  // namespace slamscope::test
