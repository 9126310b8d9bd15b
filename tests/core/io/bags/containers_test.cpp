#include <random>

#include <sqlite3.h>
#include <zlib.h>

#include "core/io/bags/bag_log.h"
#include "core/io/bags/decoding.h"
#include "core/parameters/text.h"
#include "tests/bag_support/ros_messages.h"
#include "tests/core/io/reading.h"

namespace slamscope::test {
namespace {

std::string bag_of_a_drive(const BagForm& form, int first = 0, int end = 41) {
  const ScratchFolder folder;
  {
    BagWriter bag(folder / "drive", form);
    add_drive(bag, first, end);
  }
  return read_text(folder / "drive");
}

Log read_bag_bytes(const std::string& bytes) { return read_files({{"drive", bytes}}, "drive"); }

TEST(Bags, EveryContainerGivesTheSameLogAndCounts) {
  const std::string expected = contents(read_bag_bytes(bag_of_a_drive({})));
  for (const BagForm& form : all_bag_forms()) {
    const Log log = read_bag_bytes(bag_of_a_drive(form));
    EXPECT_EQ(contents(log), expected) << log.format << form.compression;
    EXPECT_EQ(log.frames.size(), 41U);
    EXPECT_EQ(log.names.of(log.frames[0].sightings.at(0).id), "oak");
    EXPECT_HAS(join(log.account.used, "\n"), "/odom (nav_msgs/Odometry), 41 messages");
    EXPECT_HAS(join(log.account.ignored, "\n"), "/camera (sensor_msgs/Image), 18 messages");
    EXPECT_THAT(stream_names(log), testing::ElementsAre("beacons", "scan"));
  }
}

TEST(Bags, OneThatWasCutOffOpensUpToItsLastWholeMessage) {
  for (const BagForm& form : all_bag_forms()) {
    const std::string whole = bag_of_a_drive(form);
    std::size_t frames = 0;
    for (const double share : {0.45, 0.62, 0.81}) {
      const std::string cut =
          whole.substr(0, static_cast<std::size_t>(share * static_cast<double>(whole.size())));
      const Log log = read_bag_bytes(cut);
      EXPECT_HAS(notices(log), "was cut off");
      EXPECT_GT(log.frames.size(), frames) << log.format << form.compression;
      frames = log.frames.size();
      EXPECT_NEAR(log.frames.back().control.value().value.x(), 0.1, 1e-9);
      EXPECT_NEAR(static_cast<double>(frames), 41 * share, 9);
      EXPECT_NEAR(static_cast<double>(read_bag_bytes(cut + std::string(20000, '\0')).frames.size()),
                  static_cast<double>(frames), 5);
    }
  }
}

TEST(Bags, ARecorderThatDiedLeavesItsLastChunkWithoutALength) {
  std::string bytes = bag_of_a_drive({Container::ros1, "", 1'000'000});
  bytes.replace(bytes.find("index_pos=") + 10, 8, 8, '\0');
  bytes.replace(bytes.find("size=") + 5, 8, 8, '\0');
  EXPECT_EQ(read_bag_bytes(bytes.substr(0, bytes.size() / 2)).frames.size(), 21U);
}

TEST(Bags, DamageIsRefusedWithItsPlace) {
  for (const BagForm& form :
       {BagForm{Container::mcap}, {Container::mcap, "zstd"}, {Container::ros1, "bz2"}}) {
    std::string bytes = bag_of_a_drive(form);
    bytes[form.compression.empty() ? bytes.find("base_link") : 250] ^= 0x55;
    EXPECT_THAT(refusal([&] { read_bag_bytes(bytes); }),
                testing::ContainsRegex("drive, byte [0-9]+.*damaged"));
  }
  std::string bytes = bag_of_a_drive({Container::ros1, "lz4"});
  bytes.replace(bytes.rfind("op=\5"), 3, "xx=");
  EXPECT_HAS(refusal([&] { read_bag_bytes(bytes); }), "chunks can be found");
}

TEST(Bags, AnyChangedByteGivesALogOrAClearError) {
  std::mt19937 random(5);
  for (const BagForm& form : all_bag_forms()) {
    const std::string whole = bag_of_a_drive(form, 1, 5);
    for (int trial = 0; trial < 12; ++trial) {
      std::string bytes = whole;
      bytes[20 + random() % (bytes.size() - 20)] = static_cast<char>(random());
      EXPECT_THAT(refusal([&] { read_bag_bytes(bytes); }), testing::ContainsRegex("accepted|drive|/odom"));
    }
  }
}

TEST(Bags, SplitOnesAreJoinedWithOrWithoutTheirMetadata) {
  Files files = {{"run_0.mcap", bag_of_a_drive({}, 0, 20)},
                 {"run_1.mcap.zstd", compressed("zstd", bag_of_a_drive({}, 20, 41))}};
  EXPECT_EQ(read_files(files).frames.size(), 41U);
  EXPECT_EQ(read_files(files, "run_0.mcap").frames.size(), 41U);
  files["metadata.yaml"] =
      "rosbag2_bagfile_information:\n  message_count: 5\n  relative_file_paths: [run_0.mcap, "
      "run_1.mcap.zstd, run_2.mcap]\n";
  EXPECT_HAS(notices(read_files(files, "metadata.yaml")), "are missing or are not bags: run_2.mcap");
  files["metadata.yaml"] = "[";
  EXPECT_HAS(notices(read_files(files)), "metadata.yaml cannot be read");
  files["drive.csv"] = "time,v,omega\n0,1,0\n1,1,0\n";
  EXPECT_EQ(read_files(files).format, "table log") << "tables beside a bag are what the user made of it";
}

TEST(Bags, PartsAreJoinedByEachRecordersNames) {
  const auto read_parts = [](Container container, const std::vector<std::string>& names) {
    Files files;
    for (int i = 0; i < std::ssize(names); ++i)
      files[names[i]] = bag_of_a_drive({container}, 10 * i, 10 * i + 10);
    return read_files(files);
  };
  EXPECT_EQ(read_parts(Container::ros1, {"2024-01-31-12-00-00_0.bag", "2024-01-31-12-00-03_1.bag",
                                         "2024-01-31-13-00-00_0.bag"})
                .frames.size(),
            20U);
  EXPECT_EQ(read_parts(Container::mcap, {"0_run_2026_03_01-12_00_00.mcap", "1_run_2026_03_01-12_00_03.mcap"})
                .frames.size(),
            20U);
  EXPECT_EQ(read_parts(Container::mcap,
                       {"rosbag2_2026_03_01-12_00_00_0.mcap", "rosbag2_2026_03_01-13_00_00_1.mcap"})
                .frames.size(),
            10U);
  EXPECT_HAS(notices(read_parts(Container::mcap, {"b_0.mcap", "b_2.mcap"})), "part 1 is missing");
}

TEST(Bags, APartThatPlaybackLeftUnpackedCountsOnce) {
  const std::string part = bag_of_a_drive({});
  const Files files = {{"run_0.mcap", part}, {"run_0.mcap.zstd", compressed("zstd", part)}};
  for (const char* opened : {"", "run_0.mcap", "run_0.mcap.zstd"})
    EXPECT_EQ(contents(read_files(files, opened)), contents(read_bag_bytes(part)));
}

TEST(Bags, OneInGzipOpensAsItIs) {
  const ScratchFolder folder;
  const std::string bytes = bag_of_a_drive({Container::ros1});
  gzFile packed = gzopen((folder / "run.bag.gz").c_str(), "wb");
  gzwrite(packed, bytes.data(), bytes.size());
  gzclose(packed);
  EXPECT_EQ(open_log(folder / "run.bag.gz").frames.size(), 41U);
}

TEST(Bags, AChannelMayBeDeclaredInAChunkOfImages) {
  const ScratchFolder folder;
  {
    BagWriter bag(folder / "run.mcap", {Container::mcap, "zstd"});
    const std::string image(9000, 'x');
    bag.add("/camera", "sensor_msgs/Image", drive_start, image);
    bag.declare("/odom", "nav_msgs/Odometry");
    bag.add("/camera", "sensor_msgs/Image", drive_start, image);
    add_drive(bag, 0, 5);
  }
  EXPECT_EQ(open_log(folder.path()).frames.size(), 5U);
}

TEST(Bags, ADatabaseIsCutOffOnlyIfItsPagesAreLost) {
  const ScratchFolder folder;
  {
    BagWriter bag(folder / "a.db3", {Container::sqlite});
    for (int i = 0; i < 60; ++i) add_odometry(bag, "/odom", drive_start + i / 10.0, {i / 10.0, 0, 0});
  }
  const std::string whole = read_text(folder / "a.db3");
  sqlite3* database = nullptr;
  sqlite3_open((folder / "a.db3").c_str(), &database);
  sqlite3_exec(database,
               "PRAGMA secure_delete = ON; DELETE FROM messages WHERE timestamp > 1700000002000000000",
               nullptr, nullptr, nullptr);
  sqlite3_close(database);
  EXPECT_THAT(notices(open_log(folder.path())), testing::Not(testing::HasSubstr("cut off")));

  constexpr std::size_t page = 4096;
  const std::string last_page_lost = whole.substr(0, whole.size() - page) + std::string(page, '\0');
  const std::string count_is_stale = std::string(whole).replace(28, 4, std::string("\0\0\0\12", 4));
  for (const std::string& bytes : {last_page_lost, count_is_stale}) {
    EXPECT_GE(read_bag_bytes(bytes).frames.size(), 55U);
    EXPECT_HAS(notices(read_bag_bytes(bytes)), "cut off");
  }
}

TEST(Bags, Xcdr2PutsALengthBeforeListsOfStructures) {
  bags::Workspaces workspaces;
  const auto type = bags::type_of({"/t", "p/T", "cdr", "P[] a\n===\nMSG: p/P\nfloat64 x"}, workspaces);
  const std::string plain = std::string("\0\7\0\0", 4) + raw(12) + raw(1) + raw(2.5);
  const std::string delimited = std::string("\0\11\0\0", 4) + raw(20) + raw(16) + raw(1) + raw(8) + raw(2.5);
  for (const std::string& bytes : {plain, delimited})
    EXPECT_EQ(bags::decode(*type, bytes, true).value()["a"].items.at(0)["x"].number, 2.5);
  EXPECT_HAS(refusal([&] {
               std::ignore = bags::type_of({"/t", "p/T", "json", ""}, workspaces);
             }),
             "encoded as JSON");
}

TEST(Bags, OpeningWritesNothingEvenWithAJournalThatACrashLeft) {
  const ScratchFolder live;
  const ScratchFolder crashed;
  sqlite3* database = nullptr;
  sqlite3_open(live.write("a?.db3", bag_of_a_drive({Container::sqlite})).c_str(), &database);
  sqlite3_exec(database,
               "PRAGMA journal_mode = WAL; DELETE FROM messages WHERE timestamp > 1700000002000000000",
               nullptr, nullptr, nullptr);
  const Files before = {{"a?.db3", read_text(live / "a?.db3")},
                        {"a?.db3-wal", read_text(live / "a?.db3-wal")}};
  sqlite3_close(database);
  for (const auto& [name, bytes] : before) crashed.write(name, bytes);

  EXPECT_EQ(open_log(crashed.path()).frames.size(), 21U);
  EXPECT_HAS(join(open_log(crashed.path()).account.used, "\n"), "a?.db3-wal");
  EXPECT_THAT(open_log(crashed.path()).files, testing::Contains(crashed / "a?.db3-wal"));
  EXPECT_EQ(open_log(live.path()).frames.size(), 21U);
  Files after;
  for (const auto& file : entries_of(crashed.path())) after[file.filename()] = read_text(file);
  EXPECT_TRUE(after == before);
  EXPECT_EQ(entries_of(live.path()).size(), 1U);
}

TEST(Bags, ReadingCanBeCancelled) {
  const ScratchFolder folder;
  const auto file = folder.write("drive.mcap", bag_of_a_drive({}));
  double reached = 0;
  EXPECT_THROW(
      std::ignore = open_log(file, {}, Progress([&](double done) { return (reached = done) < 0.3; })),
      Cancelled);
  EXPECT_LT(reached, 0.5);
}

TEST(Bags, OneWithNoDriveListsWhatItHolds) {
  const ScratchFolder folder;
  {
    BagWriter bag(folder / "talk.mcap", {});
    bag.add("/chatter", "std_msgs/String", 1, Wire(bag).text("hi").bytes());
  }
  EXPECT_HAS(refusal([&] { std::ignore = open_log(folder.path()); }),
             "holds 1 message on /chatter (std_msgs/String)");
}

TEST(Bags, MessagesDecodeInEitherByteOrderAndDefinitionsThatNeverEndAreRefused) {
  bags::Topic topic{"/t", "p/T", "cdr", "int8 a\nint16[2] b\nfloat32 c"};
  bags::Workspaces workspaces;
  const auto type = bags::type_of(topic, workspaces);
  const std::string big("\0\0\0\0\xFF\0\xFF\xFE\0\3\0\0\x3F\xC0\0\0", 16);
  const bags::Value value = bags::decode(*type, big, true).value();
  EXPECT_EQ(value["a"].number, -1);
  EXPECT_EQ(value["b"].numbers, (std::vector<double>{-2, 3}));
  EXPECT_EQ(value["c"].number, 1.5);
  EXPECT_FALSE(bags::decode(*type, big.substr(0, 15), true));
  EXPECT_TRUE(bags::decode(*type, big + std::string(12, '\1'), true)) << "a writer may send its whole buffer";
  topic.definition = "T inner";
  EXPECT_HAS(refusal([&] { std::ignore = bags::type_of(topic, workspaces); }), "contains itself");
}

}  // namespace
}  // namespace slamscope::test
