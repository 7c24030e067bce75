namespace Interception.Resilience;

/// <summary>
/// A stream that a caller has passed, and its position at that time. Each further attempt has to read or write it from
/// there.
/// </summary>
internal sealed class StreamArgument
{
    private readonly Stream _stream;
    private readonly long? _position;
    private readonly bool _isOutput;

    public StreamArgument(Stream stream, string name)
    {
        _stream = stream;
        Name = name;
        try
        {
            _position = stream.CanSeek ? stream.Position : null;
            _isOutput = _position is not null && stream.CanWrite && stream.Length == _position;
        }
        catch (Exception)
        {
            // A broken stream counts as one that cannot be rewound. The method will meet the error itself.
        }
    }

    /// <summary>The name of its parameter.</summary>
    public string Name { get; }

    public bool CanRewind => _position is not null;

    /// <summary>
    /// Goes back to the caller's position. If that was the stream's end, what an attempt has appended is cut off.
    /// </summary>
    /// <returns>False if the stream cannot seek, or an attempt has closed it.</returns>
    public bool TryRewind()
    {
        if (_position is not { } position)
        {
            return false;
        }

        try
        {
            _stream.Position = position;
            if (_isOutput && _stream.Length > position)
            {
                _stream.SetLength(position);
            }

            return true;
        }
        catch (Exception)
        {
            return false;
        }
    }
}
