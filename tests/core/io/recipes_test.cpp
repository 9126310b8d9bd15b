#include <fstream>

#include "core/io/recipes/draft.h"
#include "core/io/recipes/recipe.h"
#include "core/parameters/text.h"
#include "tests/core/io/reading.h"

namespace slamscope::test {
namespace {

Log read_by(const std::string& sections, Files files, const std::string& opened = {}) {
  files["my.recipe"] = "[recipe]\nversion = 1\n" + sections;
  return read_files(files, opened);
}

std::string recipe_refusal(const std::string& sections, const Files& files = {{"a.txt", "0 1 2\n1 1 2\n"}}) {
  return refusal([&] { std::ignore = read_by(sections, files); });
}

const std::string drive_section = "[drive]\ntime = $1\nv = $2\nomega = $3\n";

TEST(Recipes, TheDocumentedOneGivesItsTable) {
  const Files files = documented_examples()["rover"];
  const Log table = read_table(
      "time,s_right,s_left,id,range,bearing "
      "[deg]\n0,0,0,,,\n0.5,0.1,0.125,7,2.5,30\n0.5,,,9,4,-45\n1,0.1,0.1,7,2.4,31\n");
  for (const char* opened : {"", "run.txt", "rover.recipe"}) {
    const Log log = read_files(files, opened);
    EXPECT_EQ(contents(log, 12), contents(table, 12)) << opened;
    EXPECT_EQ(log.suggestions.at("motion.track"), "0.25");
  }
}

TEST(Recipes, TheSavedOneOfVersionOneStillReads) {
  const Log log = read_files({{"a.txt", "P 0 0 0\nP 100 0 90\nL 4 50 0\n"},
                              {"v1.recipe", read_text("tests/fixtures/recipe-v1.recipe")}});
  ASSERT_EQ(log.frames.size(), 2U);
  EXPECT_EQ(log.frames[1].time, 0.5);
  EXPECT_TRUE(log.frames[1].control->value.isApprox(Vector3(1, 0, pi / 2)));
  EXPECT_EQ(log.frames[1].sightings.at(0).value, Vector3(0.5, 0, 0));
}

TEST(Recipes, RowsAlternateAndGroupsAreNumbered) {
  const Log log = read_table("0.1 5 0.2 6\n1 0\n0.3 4 0.4 7\n");
  EXPECT_EQ(log.format, "CMU 16-833");
  EXPECT_EQ(log.frames.at(1).control->value, Vector3(1, 0, 0));
  EXPECT_EQ(log.frames[1].sightings.at(1).id, 2);
  EXPECT_EQ(log.frames[1].sightings[1].value, Vector3(7, 0.4, 0));
  EXPECT_FALSE(log.has_clock);
}

TEST(Recipes, OneFileAStepIsReadInTheOrderOfItsNumber) {
  const Log log = read_by(
      "[drive]\nfile = u.txt\ntime = step + 1\ndistance = $1\nturn = $2\n[seen]\nfile = z*.txt\ntime = "
      "file\nseen_x = $1\nseen_y = $2\n",
      {{"u.txt", "1 0\n1 0\n"}, {"z8.txt", "3 4\n0 1\n"}, {"z9.txt", ""}, {"z10.txt", "2 0\n"}});
  ASSERT_EQ(log.frames.size(), 3U);
  EXPECT_EQ(log.frames[0].sightings.at(0).value.x(), 5);
  EXPECT_TRUE(log.frames[1].sightings.empty());
  EXPECT_EQ(log.frames[2].sightings.at(0).value.x(), 2);
}

TEST(Recipes, AMissingFileIsAStepWithNothingSeen) {
  const Log log = read_by(
      "[drive]\nfile = u.txt\ndistance = $1\nturn = $2\n[seen]\nfile = z_*\ntime = file\nrange = $1\nbearing "
      "= $2\n",
      {{"u.txt", "0 0\n1 0\n1 0\n"}, {"z_001.txt", "3 0\n"}, {"z_003.txt", "1 0\n"}});
  EXPECT_TRUE(log.frames.at(1).sightings.empty());
  EXPECT_EQ(log.frames.at(2).sightings.size(), 1U);
}

TEST(Recipes, NmeaAndListsOfIds) {
  const Log log = read_by(
      "[drive]\ntag = $ODO\ntime = $2 [hhmmss]\nv = $3\nomega = $4\nid = 7, 12\nrange = $5, $6\n"
      "[fix]\ntag = $GPGGA\ntime = $2 [hhmmss]\nlatitude = $3 [ddmm]\nlongitude = $5 [ddmm]\n",
      {{"a.txt",
        "$ODO,95959,1,0,2,3*6A\n$GPGGA,095959,4459.97,S,00700.0,W*11\n$ODO,100000.5,1,0,2,4*61\n$GPGGA,"
        "100000.5,4500.03,S,00700.0,W*11\n"}});
  ASSERT_EQ(log.frames.size(), 2U);
  EXPECT_EQ(log.frames[1].control->duration, 1.5);
  EXPECT_EQ(log.frames[1].sightings.at(1).id, 12);
  EXPECT_EQ(log.frames[1].sightings[1].value.x(), 4);
  EXPECT_NEAR(log.frames[1].gps->y(), -111.132, 0.005);
  EXPECT_HAS(notices(read_table("time,v,omega\n120059.5,1,0\n120100,1,0\n")), "hhmmss");
}

TEST(Recipes, CellsOfSeveralVariablesArePaired) {
  const ScratchFolder folder;
  const auto cells = [](std::vector<Array> all) { return Array{all.size(), 1, {}, std::move(all)}; };
  write_mat({"",
             {{"ts", matrix(2, {0, 1})},
              {"speed", matrix(2, {1, 1})},
              {"ids", cells({matrix(1, {}), matrix(1, {4, 9})})},
              {"d", cells({matrix(1, {}), matrix(1, {2, 3})})}}},
            folder / "a.mat", MatForm::plain);
  folder.write("a.recipe",
               "[recipe]\nversion = 1\n[all]\ntime = ts\nv = speed\nomega = 0\nid = ids\nrange = d\n");
  EXPECT_EQ(contents(open_log(folder.path())),
            contents(read_table("time,v,omega,id,range\n0,1,0,,\n1,1,0,4,2\n1,,,9,3\n")));
}

TEST(Recipes, ColumnsGoByNamePatternOrTagAndKeepTheirUnits) {
  const Log log = read_by(
      "[drive]\ntag = odo in kind\ntime = sec\nnanoseconds = nsec\nv = \"fwd speed\"\nomega = b\nhold = yes\n"
      "[seen]\ntag = uwb in kind\ntime = sec\nid = place\nrange = d*_cm\nnothing = 999\n",
      {{"a.csv",
        "sec,nsec,kind,fwd speed "
        "(km/h),b,d1_cm,d2_cm\n0,0,odo,3.6,0,,\n1,0,uwb,,,999,250\n1,500000000,odo,0,0,,\n"}});
  ASSERT_EQ(log.frames.size(), 3U);
  EXPECT_EQ(log.frames[2].time, 1.5);
  EXPECT_EQ(log.frames[2].control->value.x(), 1);
  ASSERT_EQ(log.frames[1].sightings.size(), 1U);
  EXPECT_EQ(log.frames[1].sightings[0].id, 2);
  EXPECT_EQ(log.frames[1].sightings[0].value.x(), 2.5);
}

TEST(Recipes, ScansHaveAFirstAngleAndAStepOrASpan) {
  const Log log =
      read_table("FLASER 3 1 81.9 2 0 0 0 0 0 0 1.5 host 1.5\nFLASER 4 1 1 1 1 9 9 9 1 0 0 2.5 host 2.5\n");
  EXPECT_EQ(log.sighting_kind, SightingKind::wall);
  EXPECT_THAT(*log.frames.at(0).scan->angles,
              testing::Pointwise(testing::DoubleNear(1e-12), {-pi / 2, 0.0, pi / 2}));
  EXPECT_TRUE(std::isnan(log.frames[0].scan->ranges[1]));
  EXPECT_NEAR(log.frames.at(1).scan->angles->back(), pi / 4, 1e-12);
  EXPECT_EQ(log.frames[1].control->value, Vector3(1, 0, 0));
}

TEST(Recipes, VariablesAreMatricesOrColumns) {
  const ScratchFolder folder;
  write_npz(
      {"", {{"U", matrix(3, {0, 1, 0, 1, 2, 0})}, {"ts", matrix(1, {0, 1})}, {"d", matrix(2, {4, 3, 0, 6})}}},
      folder / "a.npz", {});
  folder.write("a.recipe",
               "[recipe]\nversion = 1\n[drive]\nvariable = U\ntime = $1\nv = $2\nomega = $3\n[seen]\ntime = "
               "ts\nid = place\nrange = d*\n");
  const Log log = open_log(folder.path());
  EXPECT_EQ(contents(log), contents(read_table("time,v,omega,id,range\n0,1,0,1,4\n1,2,0,1,3\n1,,,2,6\n")));
}

TEST(Recipes, TrueHeadingsThatFaceBackAreTurnedOnlyWhereTheyDo) {
  for (const double heading : {0.0, pi}) {
    const ScratchFolder folder;
    write_mat({"",
               {{"DR", matrix(2, {1, 2, 1, 1, 0, 0})},
                {"TD", matrix(1, {1, 2, 5, 3})},
                {"GT", matrix(3, {0, 1, 2, 0, 1, 2, 0, 0, 0, heading, heading, heading})}}},
              folder / "a.mat", MatForm::plain);
    const Log log = open_log(folder / "a.mat");
    EXPECT_EQ(log.format, "Plaza");
    EXPECT_NEAR(log.frames.back().truth->z(), 0, 1e-12);
    EXPECT_EQ(log.frames.at(1).sightings.at(0).id, 5);
  }
}

TEST(Recipes, BuiltInOnesDoNotClaimWhatOnlyResemblesThem) {
  for (const char* text : {"0 1 2 3 4 5 6 7 8 0\n1 1 2 3 4 5 6 7 8 0\n", "1 2\n3 4\n5 6\n",
                           "ODOMETRY 1 2 3 4\n", "M 1 2 3 4 5 6\nS 1 1 5\n"})
    EXPECT_HAS(table_refusal(text), "no known names") << text;
}

TEST(Recipes, MistakesAreNamedWithTheirLine) {
  EXPECT_HAS(recipe_refusal("[drive]\nomgea = $1\n"),
             "my.recipe, line 4: there is no key \"omgea\"; did you mean omega?");
  EXPECT_HAS(recipe_refusal("[drive]\nv = $2 [kg]\n"), "is none of m/s");
  EXPECT_HAS(recipe_refusal("[drive]\nv = $2 * 0\n"), "a scale of 0");
  EXPECT_HAS(recipe_refusal("[drive]\ntime = 1\n"), "as in $1");
  EXPECT_HAS(recipe_refusal("[drive]\ntime = $1\nv = $2\n"), "not a whole reading: \"v\"");
  EXPECT_HAS(recipe_refusal("[drive]\ntime = last seen\n"), "no section \"seen\" above");
  EXPECT_HAS(recipe_refusal("[drive]\nv = $2\nomega = $4\n"), "a.txt, line 1: this row has 3 cells");
  EXPECT_HAS(recipe_refusal("[drive]\nv = speed\nomega = $3\n"), "has the columns speed");
  EXPECT_HAS(recipe_refusal(drive_section + "totals = yes\n"), "totals are for wheel travel");
  EXPECT_HAS(recipe_refusal(drive_section, {{"a.txt", "0 1 2\n1 x 2\n"}}),
             "a.txt, line 2: \"v in $2\" is \"x\"");
  EXPECT_HAS(recipe_refusal(drive_section + "[seen]\ncount = $3\nrange = $3, $4, ...\n"),
             "too few for 2 of \"range\"");
  EXPECT_HAS(refusal([] { std::ignore = recipes::parse_recipe("[recipe]\nversion = 2\nnews = 1\n", "r"); }),
             "from a newer Slamscope");
  EXPECT_HAS(recipe_refusal(std::string(70000, '#')), "the limit is 64 KB");
}

TEST(Recipes, ReadOnlyBesideTheLog) {
  for (const char* key : {"file = ../a.txt", "file = /etc/passwd", "file = x/../../a.txt"})
    EXPECT_HAS(recipe_refusal(drive_section + key + "\n"), "reads only beside the log");
  EXPECT_HAS(recipe_refusal(drive_section + "[suggest]\nimport.map = /etc/passwd\n"),
             "only parameters of the filter");
  const ScratchFolder outside;
  const ScratchFolder folder;
  std::filesystem::create_symlink(outside.write("secret.txt", "0 1 2\n"), folder / "a.txt");
  for (const char* key : {"file = a.txt\n", ""}) {
    folder.write("a.recipe", "[recipe]\nversion = 1\n" + drive_section + key);
    EXPECT_NE(refusal([&] { std::ignore = open_log(folder.path()); }), "accepted") << key;
  }
}

TEST(Drafts, OneMadeFromAnyTableLogReadsItAlikeAndComesBack) {
  for (const char* name : {"table", "folder"}) {
    const ScratchFolder folder;
    Files files = documented_examples()[name];
    for (const auto& file : files) folder.write(file.first, file.second);
    recipes::Draft draft = recipes::draft_for(folder.path(), {}, {});
    const std::string text = draft.text();
    EXPECT_EQ(contents(open_log(folder.path(), {{"import.recipe_text", text}})),
              contents(open_log(folder.path())))
        << text;
    for (TablePreview& table : draft.tables) std::ranges::fill(table.meanings, "");
    EXPECT_FALSE(draft.adopt(text + "nothing = 0\n"));
    EXPECT_TRUE(draft.adopt(text));
    EXPECT_EQ(draft.text(), text);
  }
}

}  // namespace
}  // namespace slamscope::test
