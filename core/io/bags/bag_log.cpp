#include "core/io/bags/bag_log.h"

#include <algorithm>

#include "core/io/bags/bag_choices.h"
#include "core/io/bags/streams.h"
#include "core/io/bags/unused_fields.h"
#include "core/io/bags/wheels.h"
#include "core/io/files/input_file.h"
#include "core/io/gyro.h"
#include "core/io/ledger.h"
#include "core/io/odometry_noise.h"
#include "core/io/recipes/recipe_log.h"
#include "core/io/suggestions.h"
#include "core/io/text/table_use.h"
#include "core/parameters/keys.h"
#include "core/parameters/stream_parameters.h"
#include "core/parameters/text.h"

namespace slamscope::bags {
namespace {

std::string title_of(const Topic& topic) {
  return topic.name + " (" + topic.type + "), " + counted(topic.count, "message");
}

class BagLogReader {
 public:
  BagLogReader(const LogFiles& files, const Assignments& import, const Progress& progress)
      : files_(files),
        bag_(files, import, progress.part(0, 0.9)),
        name_(name_of(name_of(files.opened()) == "metadata.yaml" ? files.folder() : files.opened())),
        reader_(name_, bag_.parameters, files.ledger()),
        reading_{bag_.recording, bag_.transforms, reader_, files.ledger(), Clocks(bag_.clock_wishes)},
        cloud_progress_(progress.part(0.9, 1)) {
    for (const Candidate& candidate : bag_.chosen.used)
      uses_[candidate.topic].push_back("the " + name_of_role(candidate.role));
    for (const recipes::Section& section : sections())
      uses_[&bag_.topic_of(section)].push_back("the recipe's [" + section.name + "]");
    std::set<const Topic*> wanted;
    for (const auto& use : uses_) {
      if (!is_point_cloud(*use.first)) wanted.insert(use.first);
    }
    bag_.recording.complete(wanted, progress.part(0.9, wanted.size() < uses_.size() ? 0.9 : 1));
    bag_.recording.heartbeat = progress.part(1, 1);
    reading_.base = bag_.transforms.robot_frame();
  }

  Log read() {
    read_controls();
    read_sections(false);
    const std::vector<Candidate>& used = bag_.chosen.used;
    for (std::size_t i = 0; i < used.size(); ++i) {
      if (used[i].is_sensor()) read_or_pass_over(used[i], i + bag_.chosen.extras >= used.size());
    }
    if (const Candidate* const gyro = bag_.chosen.of(Role::gyro); gyro != nullptr && !gyro_is_the_turn())
      read_or_pass_over(*gyro, true);
    if (const Topic* const topic = chosen(Role::gps)) read_fixes(reading_, *topic);
    if (const Topic* const topic = chosen(Role::compass)) read_compass(reading_, *topic);
    if (const Topic* const topic = chosen(Role::truth)) read_true_poses(reading_, *topic);
    if (!reader_.has_controls() && chosen(Role::truth) == nullptr) {
      if (!reader_.has_scans() && std::ranges::none_of(sections(), [](const auto& section) {
            return !roles_of(section).contains(Role::odometry);
          }))
        refuse_for_lack_of_motion();
      reader_.allow_no_odometry();
    }
    if (bag_.recipe) {
      for (const auto& [name, value] : bag_.recipe->suggestions) reader_.suggest(name, value);
    }
    Log log = reader_.finish();
    read_own_estimates(log);
    log.robot_frames = robot_frames_of(reading_, bag_.chosen);
    describe(log);
    suggest_the_rest(log);
    log.unused_signals.clear();
    offer_fields(bag_.recording, files_, bag_.parameters[key::import::messages], reading_.clocks, log);
    return log;
  }

 private:
  [[nodiscard]] std::span<const recipes::Section> sections() const {
    return bag_.recipe ? std::span(bag_.recipe->sections) : std::span<const recipes::Section>();
  }
  [[nodiscard]] const Topic* chosen(Role role) const {
    const Candidate* const first = bag_.chosen.of(role);
    return first == nullptr ? nullptr : first->topic;
  }

  /// Any gyro knows the turn better than a command does.
  [[nodiscard]] bool gyro_is_the_turn() const {
    const Topic* const odometry = chosen(Role::odometry);
    return !reader_.reads_all_streams() || (odometry != nullptr && is_command(*odometry));
  }

  /// The truth, or else the topic of this robot's poses with the most messages.
  [[nodiscard]] const Topic* reference_poses() const {
    const Topic* best = chosen(Role::truth);
    if (best != nullptr) return best;
    for (const Candidate& candidate : bag_.candidates) {
      if (candidate.role == Role::truth && !candidate.is_foreign &&
          !mentions(candidate.name, "goal initial setpoint target cmd tag marker") &&
          (best == nullptr || candidate.topic->count > best->count))
        best = candidate.topic;
    }
    return best;
  }

  /// They come first, as every other topic is put on their clock.
  void read_controls() {
    const Topic* const gyro = gyro_is_the_turn() ? chosen(Role::gyro) : nullptr;
    if (const Candidate* const odometry = bag_.chosen.of(Role::odometry)) {
      if (odometry->topic->type == "sensor_msgs/JointState") {
        read_wheels(reading_, *odometry->topic, gyro, bag_.parameters, reference_poses());
      } else {
        read_motion(reading_, *odometry, gyro);
        reading_.suggest(key::motion::track, wheel_geometry(bag_.transforms).track);
      }
    } else if (gyro != nullptr) {
      throw InputError("the gyro gives only the turn, so it needs a topic for the odometry too");
    }
    read_sections(true);
  }

  /// An `optional` topic that cannot be decoded is left out, and the rest of the bag still runs.
  void read_or_pass_over(const Candidate& candidate, bool optional) {
    const Topic& topic = *candidate.topic;
    reader_.set_sensor(topic.name);
    try {
      if (candidate.role == Role::gyro) read_gyro(reading_, topic);
      if (candidate.role == Role::sightings) read_sightings(reading_, topic);
      if (candidate.role == Role::scans)
        is_point_cloud(topic) ? read_clouds(reading_, topic, bag_.parameters, cloud_progress_)
                              : read_scans(reading_, topic);
    } catch (const UndecodableTopic& error) {
      if (!optional) throw;
      pass_over(candidate, error);
    }
  }

  void read_own_estimates(Log& log) {
    for (const Candidate& candidate : bag_.chosen.used) {
      try {
        if (candidate.role == Role::estimate) read_own_estimate(reading_, *candidate.topic, log);
      } catch (const UndecodableTopic& error) {
        pass_over(candidate, error);
      }
    }
  }

  void pass_over(const Candidate& candidate, const UndecodableTopic& error) {
    uses_.erase(candidate.topic);
    bag_.chosen.passed_over.emplace_back(candidate, error.what());
    reading_.notices.push_back(std::string(error.what()) + ". It is not used.");
  }

  void read_sections(bool of_controls) {
    for (const recipes::Section& section : sections()) {
      const std::set<Role> roles = roles_of(section);
      if (roles.contains(Role::odometry) != of_controls) continue;
      const Topic& topic = bag_.topic_of(section);
      const Table table = table_of_topic(bag_.recording, topic, reading_.clocks);
      table.enter_in(reading_.ledger);
      reader_.set_sensor(section.sensor.empty() ? topic.name : section.sensor);
      recipes::read_section_of_table(*bag_.recipe, section, table, joiner_, reader_,
                                     bag_.recording.heartbeat);
      if (!roles.contains(Role::sightings)) continue;
      if (const auto mount = reading_.mount_of(frame_of_topic(bag_.recording, topic), topic))
        reading_.suggest_sensor_mount(topic, *mount, true);
    }
  }

  [[nodiscard]] std::string why_unused(const Topic& topic) {
    if (topic.count == 0) return "it is empty";
    if (bag_.robots.is_foreign(topic)) return "it is another robot's";
    if (is_ground_velocity(bag_.recording, topic))
      return "a GPS receiver's velocity is east and north, so it cannot serve as odometry";
    for (const auto& [candidate, reason] : bag_.chosen.passed_over) {
      if (candidate.topic == &topic) return reason;
    }
    const auto offer = std::ranges::find(bag_.candidates, &topic, &Candidate::topic);
    if (offer != bag_.candidates.end())
      return "it is not chosen, but you can use it for the " + name_of_role(offer->role) +
             " (import.topics=" + name_of_role(offer->role) + "=" + offer->name + ")";
    return is_undefined(topic) ? bag_.recording.why_undefined(topic)
                               : "the filter has no use for it, unless a recipe names its fields";
  }

  /// Images and log lines are of no use with a definition either.
  [[nodiscard]] bool is_undefined(const Topic& topic) {
    const std::vector<std::string_view> standard = split(
        "std_msgs sensor_msgs nav_msgs geometry_msgs rcl_interfaces rosgraph_msgs rosbag2_interfaces "
        "diagnostic_msgs "
        "visualization_msgs lifecycle_msgs action_msgs gazebo_msgs",
        " ");
    return bag_.recording.type(topic) == nullptr &&
           (!topic.is_ros() || std::ranges::count(standard, topic.type.substr(0, topic.type.find('/'))) == 0);
  }

  void list_topics(Account& account) {
    for (const auto& [candidate, reason] : bag_.chosen.passed_over) {
      if (is_transforms(*candidate.topic))
        account.ignored.push_back(std::string("The landmarks among the frames of ")
                                      .append(candidate.name)
                                      .append(": ")
                                      .append(reason)
                                      .append("."));
    }
    for (const Topic& topic : bag_.recording.bag().topics) {
      if (is_transforms(topic) && topic.count > 0 && !bag_.robots.is_foreign(topic))
        uses_[&topic].emplace_back("the frames");
      if (uses_.contains(&topic)) {
        account.used.push_back(title_of(topic) + ": " + join(uses_.at(&topic), ", and ") + ".");
      } else {
        account.ignored.push_back(title_of(topic) + ": " + why_unused(topic) + ".");
      }
    }
  }

  /// Notices of the unused topics that look like sensors of landmarks.
  std::vector<std::string> missed_sensors() {
    std::vector<std::string> notices;
    const bool senses =
        chosen(Role::sightings) != nullptr || chosen(Role::scans) != nullptr || !sections().empty();
    for (const Topic& topic : bag_.recording.bag().topics) {
      if (topic.count == 0 || uses_.contains(&topic) || bag_.robots.is_foreign(topic)) continue;
      const bool sounds_like_one =
          mentions(topic.name + topic.type, "landmark tag aruco marker fiducial beacon");
      const bool is_unused_lidar = topic.type == "sensor_msgs/LaserScan" && chosen(Role::scans) == nullptr;
      if (is_unused_lidar || (is_undefined(topic) && (sounds_like_one || !senses)))
        notices.push_back(topic.name + " is not used: " + why_unused(topic) + ".");
    }
    return notices;
  }

  [[noreturn]] void refuse_for_lack_of_motion() {
    Log listing;
    listing.name = name_;
    listing.format = bag_.recording.bag().format;
    list_topics(listing.account);
    listing.account.assumed = bag_.recording.notices;
    std::vector<std::string> titles;
    std::size_t messages = 0;
    for (const Topic& topic : bag_.recording.bag().topics) {
      titles.push_back(topic.name + " (" + topic.type + ")");
      messages += topic.count;
    }
    const std::string holds = counted(messages, "message") + (titles.empty() ? "" : " on " + some_of(titles));
    listing.account.assumed.push_back(
        "Nothing can be run, as no topic tells how a robot moved. The bag holds " + holds + ".");
    std::vector<std::string> hints = missed_sensors();
    hints.insert(hints.end(), bag_.recording.notices.begin(), bag_.recording.notices.end());
    throw NoDriveInBag(name_ +
                           ": no topic tells how a robot moved; expected Odometry, a Twist, wheels in a "
                           "JointState, odom in /tf, or a recipe. The bag holds " +
                           holds + (hints.empty() ? "" : ". " + join(hints, " ")),
                       std::move(listing));
  }

  void describe(Log& log) {
    const Bag& bag = bag_.recording.bag();
    log.format = bag.format;
    log.files = bag.files;
    if (bag_.recipe) log.recipe = bag_.recipe->text;
    for (const auto& file : bag.files)
      reading_.ledger.used(bag.files.size() > 1 ? name_of(file) + ": a part of the bag." : "", file);
    reading_.ledger.used("", files_.folder() / "metadata.yaml");
    for (const auto& journal : bag.journals) {
      reading_.ledger.used(
          name_of(journal) + ": the last messages, which the recorder had not yet moved into the bag.",
          journal);
      reading_.ledger.used("", std::filesystem::path(journal).replace_extension(".db3-shm"));
    }
    std::vector<std::string> definitions;
    for (const auto& file : bag_.recording.definition_files()) {
      reading_.ledger.used("", file);
      definitions.push_back(file.string());
    }
    if (!definitions.empty())
      reading_.ledger.used("Message definitions from outside the bag: " + some_of(definitions) + ".");
    if (const Robots& robots = bag_.robots; !robots.others.empty())
      log.notices.push_back("The bag holds " + std::to_string(robots.others.size() + 1) +
                            " robots, and this is the one in /" + robots.own +
                            ". To see another, choose its odometry topic (import.topics).");
    for (const std::string& notice : missed_sensors()) reading_.ledger.report_ignored(log, notice);
    Account topics;
    list_topics(topics);
    for (const std::string& sentence : topics.used) reading_.ledger.used(sentence);
    for (const std::string& sentence : topics.ignored) reading_.ledger.ignored(sentence);
    reading_.clocks.report(reading_.notices, reading_.ledger);
    log.notices.insert(log.notices.begin(), reading_.notices.begin(), reading_.notices.end());
    log.notices.insert(log.notices.begin(), bag_.recording.notices.begin(), bag_.recording.notices.end());
  }

  void suggest_the_rest(Log& log) {
    suggest_gyro_noise(log, reading_.ledger);
    suggest_bag_odometry_noise(log, reading_.ledger);
    const LogTraits traits = traits_of(log);
    for (int i = 0; i < log.stream_count(); ++i) {
      // Real detectors misread.
      if (traits.streams[i].has_ids)
        log.suggestions.merge(in_stream({assign(key::association::robust, true)}, log, i));
    }
    if (chosen(Role::compass) != nullptr && traits.has_compass) suggest_compass_offset(log, reading_.ledger);
    // Odometry's frame is wherever the robot was switched on.
    if (log.start_from != Log::StartFrom::truth && !bag_.parameters[key::import::map].empty() &&
        bag_.parameters[key::import::truth].empty() &&
        !(bag_.recipe && states_start(bag_.recipe->suggestions))) {
      log.map_shares_frame = false;
    }
  }

  const LogFiles& files_;
  BagChoices bag_;
  std::string name_;
  TableLogReader reader_;
  Reading reading_;
  Progress cloud_progress_;
  recipes::SectionJoiner joiner_;
  std::map<const Topic*, std::vector<std::string>> uses_;
};

}  // namespace

bool is_bag(const LogFiles& files) {
  if (bag_files(files).empty()) return false;
  if (!files.is_folder()) return true;
  // Arrays or tables beside a bag are what the user made of it.
  if (!files.with_extension({".mat", ".npz"}).empty()) return false;
  return std::ranges::none_of(files.text_files(), [](const std::filesystem::path& file) {
    Table head = Table::peek(file);
    std::optional<Header> header = find_header(head);
    if (!header) return false;
    Records records(std::move(head), std::move(*header));
    const TableLayout layout = lay_out(records);
    return layout.control != nullptr && !layout.vague_poses && !layout.wheel_speeds;
  });
}

Log read_bag(const LogFiles& files, const Assignments& import, const Progress& progress) {
  return BagLogReader(files, import, progress).read();
}

}  // namespace slamscope::bags
