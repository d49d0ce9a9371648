// The channel code of the separated scheme: IT++'s (37,21) turbo code, punctured to any rate.
//
//     turbo encode AIR_BITS IN OUT
//     turbo decode MESSAGE_BYTES ERROR_RATE LOGMAX|LOGMAP IN OUT
//
// The message is cut into equal blocks. Bits are packed with the first in the MSB.
#include <itpp/itcomm.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <iostream>
#include <iterator>
#include <random>
#include <stdexcept>
#include <string>
#include <vector>

namespace
{

const int memory = 4;
const int tail_bits = 4 * memory;
// Longer blocks gain next to nothing, and slow IT++ down several times.
const int longest_block = 32768;

itpp::bvec read_bits(const std::string &path)
{
    std::ifstream file(path, std::ios::binary);
    if (!file)
        throw std::runtime_error("cannot read " + path);
    const std::string bytes{std::istreambuf_iterator<char>(file), {}};
    itpp::bvec bits(8 * static_cast<int>(bytes.size()));
    for (int i = 0; i < bits.size(); i++)
        bits[i] = bytes[i / 8] >> (7 - i % 8) & 1;
    return bits;
}

void write_bits(const std::string &path, const itpp::bvec &bits)
{
    std::string bytes((bits.size() + 7) / 8, '\0');
    for (int i = 0; i < bits.size(); i++)
        bytes[i / 8] |= static_cast<char>(bits[i].value() << (7 - i % 8));
    if (!(std::ofstream(path, std::ios::binary) << bytes << std::flush))
        throw std::runtime_error("cannot write " + path);
}

// Random, but neighbours land far apart: without that the code has an error floor.
itpp::ivec interleaver(int length)
{
    std::mt19937 random(1);
    itpp::ivec order(length);
    for (int i = 0; i < length; i++) {
        const int other = static_cast<int>(random() % (i + 1));
        order[i] = i;
        std::swap(order[i], order[other]);
    }
    const int spread = static_cast<int>(std::sqrt(length) / 3);
    for (int i = 0; i < length; i++) {
        int *const first = order._data(), *const next = first + i, *const end = first + length;
        int *const choice = std::find_if(next, end, [&](int candidate) {
            return std::none_of(first + std::max(i - spread, 0), next,
                                [&](int recent) { return std::abs(recent - candidate) < spread; });
        });
        if (choice != end)
            std::swap(*next, *choice);
    }
    return order;
}

// Max-log is IT++'s default and its fastest decoder; log-MAP is exact, and gets more rounds.
// Both stop once their decisions have settled.
void configure(itpp::Turbo_Codec &codec, int length, const std::string &metric)
{
    itpp::ivec generators(2);
    generators[0] = 037;
    generators[1] = 021;
    const bool is_fast = metric == "LOGMAX";
    codec.set_parameters(generators, generators, memory + 1, interleaver(length), is_fast ? 8 : 18,
                         metric, is_fast ? 0.7 : 1.0, true);
    codec.set_scaling_factor(1);
}

// The places in IT++'s rate-1/3 output that are sent: all systematic and tail bits, and parity
// spread over each branch. It is jittered, since an even spacing can resonate with the code.
std::vector<int> sent_places(int length, int air_bits)
{
    const int parity = air_bits - length - tail_bits;
    if (parity < 0 || parity > 2 * length)
        throw std::runtime_error("the rate must lie between 1/3 and 1");
    std::vector<int> places;
    for (int i = 0; i < length; i++)
        places.push_back(3 * i);
    for (int i = 0; i < tail_bits; i++)
        places.push_back(3 * length + i);
    std::mt19937 random(2);
    for (int branch = 1; branch <= 2; branch++) {
        const long long count = (parity + branch - 1) / 2;
        for (long long i = 0; i < count; i++) {
            const long long first = i * length / count, next = (i + 1) * length / count;
            const long long jitter = next - first > 2 ? random() % 2 : 0;
            places.push_back(static_cast<int>(3 * (first + jitter) + branch));
        }
    }
    return places;
}

struct blocks {
    int count, length, coded_length;
    std::vector<int> places;

    blocks(int message_bits, int air_bits)
        : count((message_bits - 1) / longest_block + 1), length((message_bits - 1) / count + 1),
          coded_length(3 * length + tail_bits), places(sent_places(length, air_bits / count))
    {
    }

    int sent_bits() const
    {
        return count * static_cast<int>(places.size());
    }

    int place(int sent_bit) const
    {
        return sent_bit / static_cast<int>(places.size()) * coded_length +
               places[sent_bit % places.size()];
    }
};

itpp::bvec encode(const itpp::bvec &message, int air_bits)
{
    const blocks plan(message.size(), air_bits);
    itpp::Turbo_Codec codec;
    configure(codec, plan.length, "LOGMAX");
    itpp::bvec coded, sent = itpp::zeros_b(air_bits);
    codec.encode(itpp::zero_pad(message, plan.count * plan.length), coded);
    for (int i = 0; i < plan.sent_bits(); i++)
        sent[i] = coded[plan.place(i)];
    return sent;
}

itpp::bvec decode(const itpp::bvec &received, int message_bits, double error_rate,
                  const std::string &metric)
{
    const blocks plan(message_bits, received.size());
    itpp::Turbo_Codec codec;
    configure(codec, plan.length, metric);
    const double confidence = std::log((1 - error_rate) / error_rate);
    itpp::vec soft = itpp::zeros(plan.count * plan.coded_length);
    for (int i = 0; i < plan.sent_bits(); i++)
        soft[plan.place(i)] = received[i].value() ? -confidence : confidence;
    itpp::bvec message;
    codec.decode(soft, message);
    return message.left(message_bits);
}

} // namespace

int main(int argc, char **argv)
try {
    const std::vector<std::string> words(argv + 1, argv + argc);
    if (words.size() == 4 && words[0] == "encode")
        write_bits(words[3], encode(read_bits(words[2]), std::stoi(words[1])));
    else if (words.size() == 6 && words[0] == "decode")
        write_bits(words[5], decode(read_bits(words[4]), 8 * std::stoi(words[1]),
                                    std::stod(words[2]), words[3]));
    else
        throw std::runtime_error("wrong usage: see the top of turbo.cpp");
    return 0;
} catch (const std::exception &error) {
    std::cerr << "turbo: " << error.what() << '\n';
    return 1;
}
