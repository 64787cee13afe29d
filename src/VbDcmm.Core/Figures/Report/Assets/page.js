// Makes each figure's link a download, and unfolds all for paper.
for (const link of document.querySelectorAll('figure a[download]')) {
    const drawing = new XMLSerializer().serializeToString(link.closest('figure').querySelector('svg'));
    link.href = URL.createObjectURL(new Blob([drawing], { type: 'image/svg+xml' }));
}

addEventListener('beforeprint', () => document.querySelectorAll('details').forEach(fold => { fold.open = true; }));
