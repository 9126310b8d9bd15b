#include "core/io/bags/bag.h"

#include "core/io/bags/bag_limits.h"

namespace slamscope::bags {

std::string short_type(std::string_view type) {
  std::string name(type);
  if (const std::size_t at = name.find("/msg/"); at != std::string::npos) name.erase(at, 4);
  return name;
}

Topic& Bag::topic(std::string_view name, std::string_view type, std::string_view encoding,
                  std::string_view definition) {
  const std::string type_name = short_type(type);
  for (Topic& known : topics) {
    if (known.name != name || known.type != type_name || known.encoding != encoding) continue;
    if (known.definition.empty()) known.definition = definition;
    return known;
  }
  limits::check_count(topics.size() + 1, most_topics, "the bag", "topics");
  Topic& added = topics.emplace_back(
      Topic{std::string(name), type_name, std::string(encoding), std::string(definition)});
  prepare_(added);
  return added;
}

bool Bag::admit(Topic& topic, std::uint64_t bytes) {
  ++topic.count;
  if (topic.sink) return bytes <= cloud_bytes;
  if (bytes > message_bytes || bytes + sizeof(Message) > topic.room) {
    topic.room = 0;
    return false;
  }
  topic.room -= bytes + sizeof(Message);
  kept_bytes_ += bytes + sizeof(Message);
  limits::check_bytes(kept_bytes_, wanted_bytes, "the bag", "the data to be read");
  return true;
}

void Bag::keep(Topic& topic, std::int64_t received, std::string_view bytes) {
  if (topic.sink) return topic.sink(received, bytes);
  topic.messages.push_back({received, std::string(bytes)});
}

void Bag::note_cut_off(const std::string& file) {
  is_cut_off = true;
  notices.push_back(file + " was cut off, perhaps by a power loss. It is read up to its last whole message.");
}

}  // namespace slamscope::bags
