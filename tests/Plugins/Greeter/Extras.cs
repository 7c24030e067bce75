using Interception.Autofac;
using Words;

namespace Greeter.Extras;

// These modules are generic so that loading the plug-in leaves them alone.
[AutoProviders("Calendar")]
public sealed class OneGlob<T> : FeatureModule;

[AutoProviders("Calendar", "Cal*")]
[AutoProviders("*dar")]
public sealed class ThreeGlobs<T> : FeatureModule;

[AutoProviders("*", "**")]
public sealed class ManyGlobs<T> : FeatureModule;

[AutoProviders("LongPhrase")]
public sealed class BrokenGlob<T> : FeatureModule;

public sealed class Calendar;

// Without Words, the first of these cannot load and the second cannot be constructed.
public sealed class LongPhrase : Phrase
{
    // The lambda's class loads, though the one around it does not.
    public Func<int> Length { get; } = () => 1;
}

public sealed class Speaker(LongPhrase phrase)
{
    public string Say() => phrase.For("all");
}

// This one loads, but its method does not.
public sealed class Translator
{
    public string Translate(Phrase phrase) => phrase.For("all");
}
